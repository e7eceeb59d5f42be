import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { nullColumn, type RowBatch } from '../../columns/batch.ts';
import { cellBytes } from '../../columns/concat.ts';
import { type Field, STRING } from '../../columns/types.ts';
import { type Database, duckdbMessage, openDatabase, quoteName } from '../../duckdb/database.ts';
import { errorTypeOf, resourceProblem } from '../../duckdb/errors.ts';
import { readRows, type ResultBatch } from '../../duckdb/results.ts';
import { RowImport } from '../../duckdb/row-import.ts';
import { describeQuery, toDuckDb } from '../../duckdb/types.ts';
import type { TimeZone } from '../../encoding/time-zone.ts';
import { badInput } from '../../formats/limits.ts';
import type { Warn } from '../../support/warnings.ts';
import { Problem } from '../../support/problem.ts';
import { SqlColumnMismatch } from '../column-names.ts';
import type { FailingRows } from './failing-rows.ts';
import { FailureSearch, type Probe } from './failure-search.ts';
import { FlatColumn } from './flat-column.ts';
import { checkRowError, sqlFailure, writerError } from './sql-errors.ts';
import { invalidSql, type AstNode } from './analysis/ast.ts';
import { foldCase } from './table-columns.ts';

const MAX_RESULT_BYTES = 64 << 20;
const FETCH_BATCH_BYTES = 8 << 20;
const MISSING_COLUMN = /Referenced column "(.+?)" (?:was )?not found|does not have a column named "(.+?)"/;
/** Errors of the machine, not of the SQL that was being bound. */
const NOT_THE_SQL = new Set([undefined, 'IO', 'Out of Memory', 'FATAL', 'INTERNAL', 'INTERRUPT']);

export function checkResultSize(bytes: number): void {
  if (bytes <= MAX_RESULT_BYTES) return;
  throw new Problem(
    'fatal',
    'SqlResultTooLarge',
    `sql turns 1 MiB of input into more than the limit of ${MAX_RESULT_BYTES >> 20} MiB; does a join lack a condition?`,
  );
}

function columnDefinition({ name, type }: Field): string {
  return `${quoteName(name)} ${toDuckDb(type)}`;
}

/** A table must have a column, and `{}` has none. */
function orPlaceholder<T extends Field>(fields: T[]): (T | Field)[] {
  return fields.length > 0 ? fields : [{ name: '_c0', type: STRING }];
}

/** A sandboxed DuckDB with a folder of its own. Loads rows into its tables and reads results back. */
export class SqlSession {
  readonly database: Database;
  readonly zone: TimeZone;
  /** Whether a result's `TIMESTAMP` is a `timestamp_ntz`, as in Spark's dialect. */
  readonly keepsNtz: boolean;
  /** JSON keys that the SQL names and some segment lacked. */
  readonly assumed: string[] = [];
  /** Counts the calls of `replaceTable`, after which nothing that was learnt from a table's rows holds. */
  replacements = 0;
  private readonly folder: string;
  private readonly warn: Warn;
  private readonly rowImport: RowImport;
  private readonly failureSearch: FailureSearch;
  /** The columns of each table that `appendRows` has made, by their folded names. */
  private readonly tables = new Map<string, Map<string, Field>>();
  private readonly done = new Map<string, Promise<unknown>>();
  private queue: Promise<unknown> = Promise.resolve();

  static async open(scratchFolder: string, zone: TimeZone, warn: Warn, keepsNtz = false): Promise<SqlSession> {
    try {
      const folder = mkdtempSync(join(scratchFolder, 'sql-'));
      const database = await openDatabase({ folder, timeZone: zone.name });
      const rowImport = await RowImport.open(database, (...cells) => FlatColumn.of(...cells));
      return new SqlSession(database, folder, zone, warn, rowImport, await FailureSearch.open(database), keepsNtz);
    } catch (error) {
      throw resourceProblem(error) ?? error;
    }
  }

  private constructor(
    database: Database,
    folder: string,
    zone: TimeZone,
    warn: Warn,
    rowImport: RowImport,
    failureSearch: FailureSearch,
    keepsNtz: boolean,
  ) {
    this.keepsNtz = keepsNtz;
    this.database = database;
    this.folder = folder;
    this.zone = zone;
    this.warn = warn;
    this.rowImport = rowImport;
    this.failureSearch = failureSearch;
  }

  /** Runs work that fills tables and reads them, after all such work before it. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work).catch((error: unknown) => {
      throw writerError(error);
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** Does some work for this database at most once, and remembers its result. */
  once<T>(name: string, work: () => Promise<T>): Promise<T> {
    if (!this.done.has(name)) this.done.set(name, work());
    return this.done.get(name) as Promise<T>;
  }

  async aggregateNames(): Promise<Set<string>> {
    const result = await this.database
      .runAndReadAll(`SELECT function_name FROM duckdb_functions() WHERE function_type = 'aggregate'
      EXCEPT SELECT function_name FROM duckdb_functions() WHERE function_type = 'scalar'`);
    const macros = [
      'geomean',
      'geometric_mean',
      'wavg',
      'weighted_avg',
      'json_group_array',
      'json_group_object',
      'json_group_structure',
    ];
    return new Set([...result.getRowsJS().map(([name]) => name as string), ...macros]);
  }

  /** Makes a table hold exactly these rows, numbered from 0 by `rowid`. */
  async replaceRows(table: string, rows: RowBatch): Promise<void> {
    const present = new Set(rows.columns.map(({ name }) => foldCase(name)));
    const absent = this.assumed.filter((name) => !present.has(foldCase(name)));
    const fields = orPlaceholder([...rows.columns, ...absent.map((name) => ({ name, type: STRING }))]);
    await this.database.run(`CREATE OR REPLACE TABLE ${quoteName(table)} (${fields.map(columnDefinition).join(', ')})`);
    const columns = fields.map((field, index) => rows.columns.at(index) ?? nullColumn(field, rows.rowCount));
    await this.rowImport.append(table, { ...rows, columns });
  }

  async dropTable(table: string): Promise<void> {
    this.tables.delete(table);
    await this.database.run(`DROP TABLE IF EXISTS ${quoteName(table)}`);
  }

  /** Puts the table `staged` in the place of another. */
  async replaceTable(table: string, staged: string): Promise<void> {
    await this.dropTable(table);
    await this.database.run(`ALTER TABLE ${quoteName(staged)} RENAME TO ${quoteName(table)}`);
    this.tables.delete(staged);
    this.replacements++;
  }

  /** Adds rows to a table, and makes the table or any column that it lacks. */
  async appendRows(table: string, rows: RowBatch, inputName: string): Promise<void> {
    const name = quoteName(table);
    const fields = this.tables.get(table) ?? new Map<string, Field>();
    const added = (fields.size === 0 ? orPlaceholder(rows.columns) : rows.columns).filter((column) => {
      const known = fields.get(foldCase(column.name));
      // DuckDB would convert one to the other, and round silently.
      if (!known || toDuckDb(known.type) === toDuckDb(column.type)) return !known;
      throw badInput(
        inputName,
        `its column ${JSON.stringify(column.name)} has another type than in earlier files; give a schema`,
      );
    });
    const changes =
      fields.size === 0
        ? `CREATE TABLE ${name} (${added.map(columnDefinition).join(', ')})`
        : added.map((field) => `ALTER TABLE ${name} ADD COLUMN ${columnDefinition(field)};`).join('');
    if (changes) await this.database.run(changes);
    for (const field of added) fields.set(foldCase(field.name), { name: field.name, type: field.type });
    this.tables.set(table, fields);
    const given = new Map(rows.columns.map((column) => [foldCase(column.name), column]));
    const columns = [...fields].map(([key, field]) => given.get(key) ?? nullColumn(field, rows.rowCount));
    await this.rowImport.append(table, { ...rows, columns }).catch((error: unknown) => {
      checkRowError(error);
      throw badInput(inputName, `its rows cannot be given to sql: ${sqlFailure(error)}`);
    });
  }

  /** A query's columns. A column that `openTable` lacks is added as null, since JSON records need not have every key. */
  async describe(query: string, openTable?: string): Promise<Field[]> {
    for (const tried = new Set<string>(); ;) {
      try {
        return await describeQuery(this.database, query, this.keepsNtz);
      } catch (error) {
        const type = errorTypeOf(error);
        if (NOT_THE_SQL.has(type)) throw writerError(error);
        if (type !== 'Binder') throw invalidSql(duckdbMessage(error));
        const [, bare, qualified] = MISSING_COLUMN.exec(duckdbMessage(error)) ?? [];
        const name = bare ?? qualified;
        if (openTable === undefined || name === undefined || tried.has(name))
          throw new SqlColumnMismatch(duckdbMessage(error));
        tried.add(name);
        await this.database.run(
          `ALTER TABLE ${quoteName(openTable)} ADD COLUMN IF NOT EXISTS ${quoteName(name)} VARCHAR`,
        );
        if (!this.assumed.includes(name)) this.assumed.push(name);
        this.warn('KeyMissing', `Some records have no key ${JSON.stringify(name)}, which sql names; it is null there`);
      }
    }
  }

  /** All the rows of a query that gives about a segment's worth. There is at least one batch. */
  async fetch(query: string): Promise<ResultBatch[]> {
    const resultBatches: ResultBatch[] = [];
    let bytes = 0;
    for await (const resultBatch of readRows(this.database, query, {
      zone: this.zone,
      keepsNtz: this.keepsNtz,
      maxBytes: FETCH_BATCH_BYTES,
      maxRows: Infinity,
    })) {
      resultBatches.push(resultBatch);
      // Even a null takes room in the column's indexes.
      bytes += cellBytes(resultBatch.allRows) + resultBatch.recordCount * resultBatch.allRows.columns.length;
      checkResultSize(bytes);
    }
    return resultBatches;
  }

  /** Searches the loaded rows for those that a query fails on. The tree must have been through `propagateRowIds`, and is modified. */
  failureFinder(tree: AstNode): () => Promise<FailingRows[]> {
    let compiled: Promise<Probe | undefined> | undefined;
    return async () => {
      const probe = await (compiled ??= this.failureSearch.compile(tree));
      return probe ? this.failureSearch.run(probe) : [];
    };
  }

  close(): void {
    this.database.closeSync();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
