import type { Field } from '../../../columns/types.ts';
import { findColumn } from '../../column-names.ts';
import type { RowBatch } from '../../../columns/batch.ts';
import { lookupErrorCheck } from '../lookup-errors.ts';
import { unchainCalls } from './chained-calls.ts';
import { ROW_ID, type StreamedTable } from './row-wise.ts';
import { invalidSql, parseQuery, printQuery, type AstNode } from './ast.ts';
import { TableColumns } from '../table-columns.ts';
import { checkTables, inlineDefinitions, SOURCE } from './tables.ts';
import { unstableColumns } from './unstable.ts';
import type { SqlSession } from '../session.ts';

/** A user's SQL, parsed and found to read only what it may. */
export interface SqlStatement {
  session: SqlSession;
  /** Set where `describe` makes the text and the tree anew, for the columns that the tables then have. */
  followsColumns?: boolean;
  /** As DuckDB prints it, with no comment or semicolon, so that it can stand inside other SQL. */
  text: string;
  /** A fresh copy of its tree, with `WITH` queries inlined. */
  tree(): AstNode;
  /** Which column of `source` holds the numbers of these rows. */
  streamed(rows?: RowBatch): StreamedTable;
  /** What shapes an input's columns for one of its tables. */
  columnsOf(table: string, accumulates: boolean): TableColumns;
  /** Throws if an error that one row gave comes from a lookup's value. */
  throwIfLookupError: (error: unknown) => Promise<void>;
  /** Its result columns, once `source` exists. Throws if the writer could not rely on them. */
  describe(openSource: boolean): Promise<Field[]>;
}

/** Whether a result column makes the writer's key. */
export type IsKey = (name: string, index: number) => boolean;

export async function parseStatement(
  session: SqlSession,
  sql: string,
  lookups: string[],
  isKey: IsKey,
  settingNames: readonly string[] = [],
): Promise<SqlStatement> {
  const tree = await parseQuery(session.database, sql);
  const text = await printQuery(session.database, tree);
  unchainCalls(tree);
  inlineDefinitions(tree);
  checkTables(tree, lookups);
  const aggregates = await session.once('aggregate names', () => session.aggregateNames());
  return {
    session,
    text,
    tree: () => structuredClone(tree),
    streamed: (rows) => ({
      table: SOURCE,
      rowColumn: rows && findColumn(rows.columns, 'rowid') ? ROW_ID : 'rowid',
      aggregates,
    }),
    columnsOf: (table, accumulates) => new TableColumns(tree, table, settingNames, accumulates),
    throwIfLookupError: lookupErrorCheck(session, tree, lookups),
    async describe(openSource) {
      const fields = (await session.describe(text, openSource ? SOURCE : undefined)).filter(
        ({ name }) => name !== ROW_ID,
      );
      const names = fields.map(({ name }) => name);
      const repeated = names.find((name, index) => names.indexOf(name) !== index);
      if (repeated !== undefined)
        throw invalidSql(`two of its columns are named ${JSON.stringify(repeated)}; rename one with AS`);
      const unstable = unstableColumns(tree, names);
      const key = names.find((name, index) => unstable.has(name) && isKey(name, index));
      if (key === undefined) return fields;
      throw invalidSql(
        `the key column ${JSON.stringify(key)} is made from the clock or at random, so a retry would store its rows twice. Leave the key out to have stable keys generated`,
      );
    },
  };
}
