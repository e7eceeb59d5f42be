import { type Column, type RowBatch, selectRows, sequence, textColumn } from '../../columns/batch.ts';
import type { KeyColumn } from '../../columns/json-keys.ts';
import type { Field } from '../../columns/types.ts';
import type { Segment } from '../../engine/contracts/source.ts';
import type { ViewResult } from '../../engine/contracts/view.ts';
import type { ViewQuery } from '../query.ts';
import { queryEachRow, type QueryWithRowIds } from './query-each-row.ts';
import type { BisectSteps } from './failing-rows.ts';
import { propagateRowIds, joinsTables, ROW_ID, type StreamedTable } from './analysis/row-wise.ts';
import { shapeOf, QueryBatcher } from './query-batcher.ts';
import type { SqlStatement } from './analysis/statement.ts';
import { type AstNode, printQuery } from './analysis/ast.ts';
import { type TableColumns, type TableRows, withOwnNames } from './table-columns.ts';
import type { SqlSession } from './session.ts';
import { findCopiedColumns } from './analysis/copied-columns.ts';

/** An input whose columns vary usually alternates between a few sets of them, so their plans are cached. */
const SHAPES_KEPT = 16;

/** Fills a streamed table, with row numbers that its queries can pass on. */
async function loadStreamed(session: SqlSession, { table, rowColumn }: StreamedTable, rows: RowBatch): Promise<void> {
  if (rowColumn !== ROW_ID) return session.replaceRows(table, rows);
  const numbers: Column = {
    ...textColumn(ROW_ID, Array.from(sequence(rows.rowCount), String)),
    type: { kind: 'long' },
  };
  return session.replaceRows(table, { ...rows, columns: [...rows.columns, numbers] });
}

interface BoundQuery extends QueryWithRowIds {
  /** The statement's, as it was for these columns. */
  tree: AstNode;
  findFailing: BisectSteps['findFailing'];
  /** For each field that takes its name from a key that was gathered from several spellings, that key's column. */
  namedAfter: (string | undefined)[];
}

function withCaseSwapped(name: string): string {
  return name.replace(/[a-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) ^ 0x20));
}

/** SQL in which each result row comes from one input row, run a segment at a time. */
export class RowQuery implements ViewQuery {
  /** The statement's tree for the columns that were run last. It must not be changed. */
  lastTree!: AstNode;
  private readonly statement: SqlStatement;
  private readonly stopAtFirst: boolean;
  private readonly columns: TableColumns;
  private readonly batcher: QueryBatcher;
  private readonly bound = new Map<string, BoundQuery>();

  constructor(statement: SqlStatement, stopAtFirst: boolean) {
    this.statement = statement;
    this.stopAtFirst = stopAtFirst;
    this.columns = statement.columnsOf(statement.streamed().table, false);
    this.batcher = new QueryBatcher(statement.session, (input, segment) => this.query(input, segment));
  }

  async run(rows: RowBatch, segment: Segment): Promise<ViewResult> {
    const input = this.columns.adapt(rows);
    const result = await this.batcher.add(input, segment);
    const columns = result.rows.columns.map(
      ({ namedAfter = '', ...column }: Column & { namedAfter?: string }): KeyColumn => ({
        ...column,
        spellingOf: input.spellings.get(namedAfter),
      }),
    );
    return { ...result, rows: { ...result.rows, columns: withOwnNames(columns) } };
  }

  private async query(input: TableRows, segment: Segment): Promise<ViewResult> {
    const { session } = this.statement;
    const streamed = this.statement.streamed(input.rows);
    const shape = (): string => shapeOf(input) + session.assumed.length;
    let bound = this.bound.get(shape());
    if (!bound) {
      bound = await this.bind(input, streamed, segment.naming === 'open');
      if (this.bound.size >= SHAPES_KEPT) this.bound.clear();
      this.bound.set(shape(), bound);
    }
    const { findFailing, namedAfter } = bound;
    this.lastTree = bound.tree;
    const { rows, rejected } = await queryEachRow(session, bound, input.rows, this.stopAtFirst, {
      load: (part) => loadStreamed(session, streamed, part),
      findFailing,
      throwIfLookupError: this.statement.throwIfLookupError,
    });
    const columns = rows.columns.map((column, index) => ({ ...column, namedAfter: namedAfter[index] }));
    return { rows: { ...rows, columns }, rejected };
  }

  private async bind(
    { rows, spellings, distinctNames }: TableRows,
    streamed: StreamedTable,
    isOpen: boolean,
  ): Promise<BoundQuery> {
    const { session } = this.statement;
    const describe = async (rename: (name: string) => string): Promise<Field[]> => {
      const columns = rows.columns.map((column) =>
        spellings.has(column.name) ? { ...column, name: rename(column.name) } : column,
      );
      await loadStreamed(session, streamed, selectRows({ ...rows, columns }, []));
      return this.statement.describe(isOpen);
    };
    const fields = await describe((name) => name);
    // A field whose name follows the table's is one that the SQL did not name itself.
    const respelled = spellings.size > 0 ? await describe(withCaseSwapped) : fields;
    const tree = this.statement.tree();
    this.columns.rewrite(tree, distinctNames);
    const copied = findCopiedColumns(tree, rows.columns, fields);
    propagateRowIds(tree, streamed);
    return {
      query: await printQuery(session.database, tree),
      tree: this.statement.tree(),
      fields,
      ordered: joinsTables(tree),
      copied,
      findFailing: session.failureFinder(tree),
      namedAfter: fields.map(({ name }, index) => (name === respelled[index].name ? undefined : name)),
    };
  }
}
