import { isAscii, isUtf8 } from 'node:buffer';
import { ASCII } from '../../columns/ascii.ts';
import {
  type Column,
  NULL,
  nullColumn,
  type Rejection,
  type RowBatch,
  selectRows,
  sequence,
  withoutRecords,
} from '../../columns/batch.ts';
import { cellBytes, concatRows } from '../../columns/concat.ts';
import type { Field } from '../../columns/types.ts';
import type { ViewResult } from '../../engine/contracts/view.ts';
import type { CopiedColumns } from './analysis/copied-columns.ts';
import { ROW_ID } from './analysis/row-wise.ts';
import { type BisectSteps, bisectFailingRows } from './failing-rows.ts';
import { checkResultSize, type SqlSession } from './session.ts';

const { ZERO } = ASCII;

function numberAt({ bytes, starts, ends }: Column, row: number): number {
  let number = 0;
  for (let at = starts[row]; at < ends[row]; at++) number = number * 10 + bytes[at] - ZERO;
  return number;
}

function inRecordOrder(rows: RowBatch): RowBatch {
  const { records, rowCount } = rows;
  if (records.every((record, row) => row === 0 || record >= records[row - 1])) return rows;
  return selectRows(
    rows,
    sequence(rowCount).sort((left, right) => records[left] - records[right] || left - right),
  );
}

/** A query that gives `fields`, and in `ROW_ID` the input row that each result row came from. */
export interface QueryWithRowIds {
  query: string;
  fields: Field[];
  /** Whether it has to be sorted, as after a join. */
  ordered: boolean;
  copied?: CopiedColumns;
}

/** Whether each text cell is UTF-8. DuckDB takes no other, and that makes the row a bad one. */
function holdsOnlyUtf8({ columns, rowCount }: RowBatch): boolean {
  const texts = columns.filter(({ type }) => type.kind === 'string');
  const encoded = new Set([...new Set(texts.map(({ bytes }) => bytes))].filter((bytes) => !isAscii(bytes)));
  const splitsCharacter = ({ bytes, starts, ends }: Column): boolean => {
    for (let row = 0; row < rowCount; row++)
      if (starts[row] !== NULL && (bytes[starts[row]] >> 6 === 2 || bytes[ends[row]] >> 6 === 2)) return true;
    return false;
  };
  return [...encoded].every(isUtf8) && !texts.some((column) => encoded.has(column.bytes) && splitsCharacter(column));
}

function withoutValues(rows: RowBatch, unread: ReadonlySet<number>): RowBatch {
  const columns = rows.columns.map((column, index) => (unread.has(index) ? nullColumn(column, rows.rowCount) : column));
  return { ...rows, columns };
}

/** Without the marks of its source, which a query's result does not have. */
function cellsOnly({ name, type, bytes, starts, ends }: Column): Column {
  return { name, type, bytes, starts, ends };
}

/**
 * Runs a query over rows that `load` puts in its tables. A row that it fails on is rejected alone. The rows' `records`
 * must number them from 0.
 */
export async function queryEachRow(
  session: SqlSession,
  { query, fields, ordered, copied }: QueryWithRowIds,
  rows: RowBatch,
  stopAtFirst: boolean,
  { load, ...search }: Omit<BisectSteps, 'run'> & { load: (part: RowBatch) => Promise<void> },
): Promise<ViewResult> {
  const { copyOf = [], unread = new Set<number>() } = copied && holdsOnlyUtf8(rows) ? copied : {};
  const computed = fields.flatMap((_, index) => (copyOf[index] === undefined ? index : []));
  const selection = [
    ROW_ID,
    ...(copyOf.length > 0 ? computed.map((index) => `#${index + 1}`) : [`* EXCLUDE (${ROW_ID})`]),
  ];
  const rowIdFirst = `SELECT ${selection.join(', ')} FROM (${query})${ordered ? ' ORDER BY ALL' : ''}`;
  const parts: RowBatch[] = [];
  const unsupported: Rejection[] = [];
  const run = async (part: RowBatch): Promise<void> => {
    await load(withoutValues(part, unread));
    let bytes = 0;
    for (const { allRows, rejected } of await session.fetch(rowIdFirst)) {
      const [origin, ...columns] = allRows.columns;
      const origins = allRows.records.map((row) => numberAt(origin, row));
      const input = { ...part, columns: copyOf.length > 0 ? part.columns.map(cellsOnly) : [] };
      const isOneToOne = origins.length === part.rowCount && origins.every((from, row) => from === row);
      const { records, columns: copies } = isOneToOne ? input : selectRows(input, origins);
      const named = fields.map(({ name }, index) => ({
        ...(copyOf[index] === undefined ? columns[computed.indexOf(index)] : copies[copyOf[index]]),
        name,
      }));
      if (!isOneToOne) checkResultSize((bytes += cellBytes({ ...allRows, columns: named })));
      parts.push(
        withoutRecords(
          { rowCount: allRows.rowCount, columns: named, records },
          rejected.map((bad) => ({ ...bad, record: records[bad.record] })),
        ),
      );
      for (const { record, column, reason } of rejected) {
        const index = columns.findIndex(({ name }) => name === column);
        unsupported.push({ record: records[record], column: fields[computed[index]]?.name ?? column, reason });
      }
    }
  };
  const failed = await bisectFailingRows(rows, stopAtFirst, { ...search, run });
  const filled = parts.filter(({ rowCount }) => rowCount > 0);
  const result = concatRows(filled.length > 0 ? filled : [parts[0]]);
  let at = 0;
  for (const { records, rowCount } of filled) {
    result.records.set(records, at);
    at += rowCount;
  }
  return { rows: inRecordOrder(result), rejected: [...failed, ...unsupported] };
}
