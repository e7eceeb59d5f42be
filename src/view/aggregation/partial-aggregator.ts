import { cellText, type Rejection, type RowBatch, sequence, textColumn } from '../../columns/batch.ts';
import type { ViewResult } from '../../engine/contracts/view.ts';
import { Problem } from '../../support/problem.ts';
import { SqlColumnMismatch } from '../column-names.ts';
import { type BisectSteps, bisectFailingRows } from '../sql/failing-rows.ts';
import { queryEachRow } from '../sql/query-each-row.ts';
import { propagateRowIds } from '../sql/analysis/row-wise.ts';
import { checkRowError, sqlFailure } from '../sql/sql-errors.ts';
import type { SqlStatement } from '../sql/analysis/statement.ts';
import { invalidSql, printQuery } from '../sql/analysis/ast.ts';
import type { TableColumns, TableRows } from '../sql/table-columns.ts';
import type { SqlSession } from '../sql/session.ts';
import { SOURCE } from '../sql/analysis/tables.ts';
import { type AggregationPlan, findAggregation, GROUPS, planAggregation } from './plan.ts';
import type { AggregationBinding, Group } from './state-file.ts';
import { createEmptyTable } from '../sql/lookups.ts';

const PARTS = '__sinkwright_parts';
const STORED = '__sinkwright_stored';

function asText(names: string[]): string {
  return `to_json([${names.map((name) => `${name}::VARCHAR`).join(', ')}]::VARCHAR[])::VARCHAR`;
}

/** Computes and merges partial aggregates. It uses DuckDB, so that decimals, large numbers and times stay exact. */
export class PartialAggregator {
  readonly session: SqlSession;
  readonly columns: TableColumns;
  private readonly statement: SqlStatement;
  private plan!: AggregationPlan;
  private totals!: string[];
  private final = '';
  /** These two are for the columns that were last bound. */
  private partial = '';
  private findFailing: BisectSteps['findFailing'];

  /** The statement must be one that `planAggregation` takes. */
  constructor(statement: SqlStatement) {
    this.session = statement.session;
    this.columns = statement.columnsOf(SOURCE, false);
    this.statement = statement;
  }

  async bind({ rows, distinctNames }: TableRows, openSource: boolean): Promise<AggregationBinding> {
    const { session } = this;
    const source = rows.columns.map(({ name, type }) => ({ name, type }));
    await createEmptyTable(session, SOURCE, source);
    const fields = await this.statement.describe(openSource);
    await this.makePlan();
    const { keys, partial, ungrouped } = structuredClone(this.plan);
    for (const tree of [partial, ungrouped]) this.columns.rewrite(tree, distinctNames);
    this.partial = `SELECT ${[asText(keys) + ' AS key', ...keys, ...this.totals].join(', ')} FROM (${await printQuery(session.database, partial)})`;
    // An input with a column named rowid has no row numbers here, so its failing rows are found by halving.
    const streamed = this.statement.streamed(rows);
    if (streamed.rowColumn === 'rowid') propagateRowIds(ungrouped, streamed);
    this.findFailing = streamed.rowColumn === 'rowid' ? session.failureFinder(ungrouped) : undefined;
    await session.describe(this.partial).catch((error: unknown) => {
      if (!(error instanceof SqlColumnMismatch)) throw error;
      throw invalidSql('this aggregation cannot be kept up batch by batch; avg and sum need numbers');
    });
    const described = await session.database.runAndReadAll(
      `SELECT column_type FROM (DESCRIBE ${this.partial}) OFFSET 1`,
    );
    const types = described.getRowsJS().map(([type]) => type as string);
    return {
      fields,
      types,
      source: this.statement.followsColumns ? await session.describe(`FROM ${SOURCE}`) : undefined,
    };
  }

  /** The new totals of the groups that these rows touch, by key. */
  async add(
    rows: RowBatch,
    { types }: AggregationBinding,
    storedTotals: (keys: string[]) => Pick<Group, 'key' | 'totals'>[],
    stopAtFirst: boolean,
  ): Promise<{ totals: Map<string, string>; rejected: Rejection[] }> {
    const { session } = this.statement;
    const { database } = session;
    await database.run(`DROP TABLE IF EXISTS ${PARTS}`);
    let insert = `CREATE TABLE ${PARTS} AS`;
    const rejected = await bisectFailingRows(rows, stopAtFirst, {
      run: async (part) => {
        await session.replaceRows(SOURCE, part);
        await database.run(`${insert} SELECT ${['key', ...this.totals].join(', ')} FROM (${this.partial})`);
        insert = `INSERT INTO ${PARTS}`;
      },
      findFailing: this.findFailing,
      throwIfLookupError: this.statement.throwIfLookupError,
    });
    const keys = await this.texts(`SELECT DISTINCT key FROM ${PARTS} ORDER BY key`);
    await this.load(storedTotals(keys.flat()));
    const totalTypes = types.slice(this.plan.keys.length);
    const merged = this.plan.totals.map(({ name, mergedBy }, index) => `${mergedBy}(${name})::${totalTypes[index]}`);
    const earlier = ['key', ...this.fromText('totals', this.totals, totalTypes)].join(', ');
    const query = `SELECT key, ${asText(merged)} FROM (SELECT ${earlier} FROM ${STORED} UNION ALL FROM ${PARTS}) GROUP BY key ORDER BY key`;
    return { totals: new Map((await this.texts(query)) as [string, string][]), rejected };
  }

  /** The user's columns for these groups. A row's record is its group's index in the list. */
  async rowsOf(
    groups: Group[],
    { types, fields, source }: AggregationBinding,
    stopAtFirst: boolean,
  ): Promise<ViewResult> {
    const { session } = this.statement;
    // After a restart, groups may be due before any input has come.
    if (!this.final) {
      await session.exclusively(async () => {
        if (source) await createEmptyTable(session, SOURCE, source).then(() => this.statement.describe(false));
        await this.makePlan();
      });
    }
    const { keys, values } = this.plan;
    const stored = [
      ...this.fromText('key', keys, types),
      ...this.fromText('totals', this.totals, types.slice(keys.length)),
    ];
    const columns = [...keys, ...values.map(({ name, sql }) => `${sql} AS ${name}`)];
    const final = { query: this.final, fields, ordered: false };
    const load = async (part: RowBatch): Promise<void> => {
      await session.replaceRows(STORED, part);
      await session.database.run(
        `CREATE OR REPLACE TABLE ${GROUPS} AS SELECT ${columns.join(', ')} FROM (SELECT ${stored.join(', ')} FROM ${STORED})`,
      );
    };
    return session.exclusively(() => queryEachRow(session, final, this.batchOf(groups), stopAtFirst, { load }));
  }

  private async makePlan(): Promise<void> {
    const [tree, streamed] = [this.statement.tree(), this.statement.streamed()];
    this.plan = planAggregation(tree, findAggregation(tree, streamed)!, streamed);
    this.totals = this.plan.totals.map(({ name }) => name);
    this.final = await printQuery(this.session.database, this.plan.final);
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
    await this.statement.session.replaceRows(STORED, this.batchOf(groups));
  }

  private async texts(query: string): Promise<string[][]> {
    const resultBatches = await this.session.fetch(query).catch((error: unknown) => {
      checkRowError(error);
      throw new Problem('fatal', 'SqlFailed', `sql: a total cannot be kept: ${sqlFailure(error)}`);
    });
    return resultBatches.flatMap(({ rows: { rowCount, columns } }) =>
      Array.from({ length: rowCount }, (_, row) => columns.map((column) => cellText(column, row) ?? '')),
    );
  }
}
