import { cellText, type Rejection, type RowBatch, selectRows, sequence, textColumn } from '../../columns/batch.ts';
import { type Field, STRING } from '../../columns/types.ts';
import type { ViewResult } from '../../engine/view.ts';
import { Problem } from '../../support/problem.ts';
import { checkResources, sparingGoodRows, sqlFailure } from '../sql/failing-rows.ts';
import { queryEachRow } from '../sql/row-query.ts';
import type { Statement } from '../sql/statement.ts';
import { invalidSql, printQuery } from '../sql/syntax.ts';
import { SOURCE } from '../sql/tables.ts';
import { type AggregationPlan, GROUPS } from './plan.ts';
import type { Binding, Group } from './state-file.ts';

const PARTS = '__sinkwright_parts';
const STORED = '__sinkwright_stored';
const TEXT: Field = { name: 'text', type: STRING };

function asText(names: string[]): string {
  return `to_json([${names.map((name) => `${name}::VARCHAR`).join(', ')}]::VARCHAR[])::VARCHAR`;
}

/** The sums of an aggregation, done in DuckDB so that decimals, large numbers and times stay exact. */
export class Arithmetic {
  private readonly statement: Statement;
  private readonly plan: AggregationPlan;
  private readonly totals: string[];
  private readonly partial: string;
  private readonly final: string;

  static async of(statement: Statement, plan: AggregationPlan): Promise<Arithmetic> {
    const { database } = statement.workspace;
    return new Arithmetic(
      statement,
      plan,
      await printQuery(database, plan.partial),
      await printQuery(database, plan.final),
    );
  }

  private constructor(statement: Statement, plan: AggregationPlan, partial: string, final: string) {
    this.statement = statement;
    this.plan = plan;
    this.totals = plan.totals.map(({ name }) => name);
    this.partial = `SELECT ${[asText(plan.keys) + ' AS key', ...plan.keys, ...this.totals].join(', ')} FROM (${partial})`;
    this.final = final;
  }

  async bind(rows: RowBatch, openSource: boolean): Promise<Binding> {
    const { workspace } = this.statement;
    await workspace.replaceRows(SOURCE, selectRows(rows, []));
    const fields = await this.statement.describe(openSource);
    await workspace.describe(this.partial).catch(() => {
      throw invalidSql('this aggregation cannot be kept up batch by batch; avg and sum need numbers');
    });
    const described = await workspace.database.runAndReadAll(
      `SELECT column_type FROM (DESCRIBE ${this.partial}) OFFSET 1`,
    );
    return { fields, types: described.getRowsJS().map(([type]) => type as string) };
  }

  /** The new totals of the groups that these rows touch, by key. */
  async add(
    rows: RowBatch,
    { types }: Binding,
    storedTotals: (keys: string[]) => Pick<Group, 'key' | 'totals'>[],
    stopAtFirst: boolean,
  ): Promise<{ totals: Map<string, string>; rejected: Rejection[] }> {
    const { workspace } = this.statement;
    const { database } = workspace;
    await database.run(`DROP TABLE IF EXISTS ${PARTS}`);
    let insert = `CREATE TABLE ${PARTS} AS`;
    const rejected = await sparingGoodRows(rows, stopAtFirst, async (part) => {
      await workspace.replaceRows(SOURCE, part);
      await database.run(`${insert} SELECT ${['key', ...this.totals].join(', ')} FROM (${this.partial})`);
      insert = `INSERT INTO ${PARTS}`;
    });
    const keys = await this.texts(`SELECT DISTINCT key FROM ${PARTS} ORDER BY key`, 1);
    await this.load(storedTotals(keys.flat()));
    const totalTypes = types.slice(this.plan.keys.length);
    const merged = this.plan.totals.map(({ name, mergedBy }, index) => `${mergedBy}(${name})::${totalTypes[index]}`);
    const earlier = ['key', ...this.fromText('totals', this.totals, totalTypes)].join(', ');
    const query = `SELECT key, ${asText(merged)} FROM (SELECT ${earlier} FROM ${STORED} UNION ALL FROM ${PARTS}) GROUP BY key ORDER BY key`;
    return { totals: new Map((await this.texts(query, 2)) as [string, string][]), rejected };
  }

  /** The user's columns for these groups. A row's record is its group's place in the list. */
  async rowsOf(groups: Group[], { types, fields }: Binding, stopAtFirst: boolean): Promise<ViewResult> {
    const { workspace } = this.statement;
    const { keys, values } = this.plan;
    const stored = [
      ...this.fromText('key', keys, types),
      ...this.fromText('totals', this.totals, types.slice(keys.length)),
    ];
    const columns = [...keys, ...values.map(({ name, sql }) => `${sql} AS ${name}`)];
    const final = { query: this.final, fields, ordered: false };
    return queryEachRow(workspace, final, this.batchOf(groups), stopAtFirst, async (part) => {
      await workspace.replaceRows(STORED, part);
      await workspace.database.run(
        `CREATE OR REPLACE TABLE ${GROUPS} AS SELECT ${columns.join(', ')} FROM (SELECT ${stored.join(', ')} FROM ${STORED})`,
      );
    });
  }

  private fromText(column: string, names: string[], types: string[]): string[] {
    return names.map((name, index) => `(${column}::JSON ->> ${index})::${types[index]} AS ${name}`);
  }

  private batchOf(groups: Pick<Group, 'key' | 'totals'>[]): RowBatch {
    const columns = (['key', 'totals'] as const).map((name) =>
      textColumn(
        name,
        groups.map((group) => group[name]),
      ),
    );
    return { rowCount: groups.length, records: sequence(groups.length), columns };
  }

  private async load(groups: Pick<Group, 'key' | 'totals'>[]): Promise<void> {
    await this.statement.workspace.replaceRows(STORED, this.batchOf(groups));
  }

  private async texts(query: string, width: number): Promise<string[][]> {
    const { workspace } = this.statement;
    const fields = Array.from({ length: width }, () => TEXT);
    const text = await workspace.fetchText(query, fields).catch((error: unknown) => {
      checkResources(error);
      throw new Problem('fatal', 'SqlFailed', `sql: a total cannot be kept: ${sqlFailure(error)}`);
    });
    const { rowCount, columns } = workspace.parse(text, fields).rows;
    return Array.from({ length: rowCount }, (_, row) => columns.map((column) => cellText(column, row) ?? ''));
  }
}
