import { ASCII } from '../../columns/ascii.ts';
import { type Column, type RowBatch, selectRows, sequence } from '../../columns/batch.ts';
import type { Field } from '../../columns/types.ts';
import { skipDigits } from '../../formats/casts/caster.ts';
import type { Segment } from '../../engine/source.ts';
import type { ViewResult } from '../../engine/view.ts';
import type { Cut } from '../../formats/text.ts';
import type { Query } from '../data-view.ts';
import { sparingGoodRows } from './failing-rows.ts';
import { carryRows, joinsTables, ORIGIN, type Streamed } from './row-wise.ts';
import type { Statement } from './statement.ts';
import { printQuery } from './syntax.ts';
import type { Workspace } from './workspace.ts';

const { ZERO } = ASCII;

const ORIGIN_FIELD: Field = { name: ORIGIN, type: { kind: 'long' } };

/** Fills a streamed table, with row numbers that its queries can carry. */
async function loadStreamed(workspace: Workspace, { table, rowColumn }: Streamed, rows: RowBatch): Promise<void> {
  await workspace.replaceRows(table, rows);
  if (rowColumn !== ORIGIN) return;
  await workspace.database.run(
    `CREATE OR REPLACE TABLE ${table} AS SELECT *, row_number() OVER () - 1 AS ${ORIGIN} FROM ${table}`,
  );
}

function numberAt(bytes: Buffer, start: number): number {
  let number = 0;
  for (let at = start, end = skipDigits(bytes, start, bytes.length); at < end; at++)
    number = number * 10 + bytes[at] - ZERO;
  return number;
}

/** Gives result rows, whose first column is the input row of each, the order, records and kinds of the input. */
function inInputOrder(result: Cut, text: Buffer, input: RowBatch): ViewResult {
  const [origin, ...columns]: Column[] = result.rows.columns;
  const { rowCount } = result.rows;
  const records = sequence(rowCount).map((row) => numberAt(origin.bytes, origin.starts[row]));
  let rows: RowBatch = { rowCount, columns, records };
  if (records.some((record, row) => row > 0 && record < records[row - 1])) {
    rows = selectRows(
      rows,
      sequence(rowCount).sort((left, right) => records[left] - records[right] || left - right),
    );
  }
  const { kinds } = input;
  return {
    rows: {
      ...rows,
      records: rows.records.map((row) => input.records[row]),
      kinds: kinds && Uint8Array.from(rows.records, (row) => kinds[row]),
    },
    rejected: result.rejected.map((rejection) => ({
      ...rejection,
      record: input.records[numberAt(text, result.starts[rejection.record])],
    })),
  };
}

/** Moves `ORIGIN` to the front of a query's `count` other columns, as `inInputOrder` wants it. */
function originFirst(query: string, count: number, firstRow: number, ordered: boolean): string {
  const columns = Array.from({ length: count }, (_, index) => `#${index + 1}`);
  return `SELECT ${ORIGIN} + ${firstRow}, ${columns.join(', ')} FROM (SELECT * EXCLUDE (${ORIGIN}), ${ORIGIN} FROM (${query}))${ordered ? ' ORDER BY ALL' : ''}`;
}

/** A query that gives `fields`, and in `ORIGIN` the input row that each result row came from. */
interface CarryingQuery {
  query: string;
  fields: Field[];
  /** Whether it has to be sorted, as after a join. */
  ordered: boolean;
}

/** Runs a query over rows that `load` puts in its tables. A row that it fails on is rejected alone. */
export async function queryEachRow(
  workspace: Workspace,
  { query, fields, ordered }: CarryingQuery,
  rows: RowBatch,
  stopAtFirst: boolean,
  load: (part: RowBatch) => Promise<void>,
): Promise<ViewResult> {
  const withOrigin = [ORIGIN_FIELD, ...fields];
  const parts: Buffer[] = [];
  const failed = await sparingGoodRows(rows, stopAtFirst, async (part, firstRow) => {
    await load(part);
    parts.push(await workspace.fetchText(originFirst(query, fields.length, firstRow, ordered), withOrigin));
  });
  const text = parts.length === 1 ? parts[0] : Buffer.concat(parts);
  const result = inInputOrder(workspace.parse(text, withOrigin), text, rows);
  return { rows: result.rows, rejected: [...failed, ...result.rejected] };
}

export function shapeOf(rows: RowBatch): string {
  return JSON.stringify(rows.columns.map(({ name, type }) => [name, type]));
}

/** SQL in which each result row comes from one input row, run a segment at a time. */
export class RowQuery implements Query {
  private readonly statement: Statement;
  private readonly stopAtFirst: boolean;
  private bound: (CarryingQuery & { shape: string }) | undefined;

  constructor(statement: Statement, stopAtFirst: boolean) {
    this.statement = statement;
    this.stopAtFirst = stopAtFirst;
  }

  async run(rows: RowBatch, segment: Segment): Promise<ViewResult> {
    const { workspace } = this.statement;
    const streamed = this.statement.streamed(rows);
    if (this.bound?.shape !== shapeOf(rows)) {
      await loadStreamed(workspace, streamed, selectRows(rows, []));
      const fields = await this.statement.describe(segment.naming === 'open');
      const tree = this.statement.tree();
      carryRows(tree, streamed);
      this.bound = {
        shape: shapeOf(rows),
        query: await printQuery(workspace.database, tree),
        fields,
        ordered: joinsTables(tree),
      };
    }
    return queryEachRow(workspace, this.bound, rows, this.stopAtFirst, (part) =>
      loadStreamed(workspace, streamed, part),
    );
  }
}
