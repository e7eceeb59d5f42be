import { type Rejection, type RowBatch, selectRows, sequence } from '../../columns/batch.ts';
import { duckdbMessage } from '../../duckdb/database.ts';
import { Problem } from '../../support/problem.ts';
import { invalidSql } from './syntax.ts';

/** DuckDB's messages quote the value, which must not reach status or logs. */
export function sqlFailure(error: unknown): string {
  const message = duckdbMessage(error);
  const [kind] = /^[\w ]+ Error/.exec(message) ?? ['an error'];
  const target =
    /^Conversion Error.* (?:to|type) ([A-Z][A-Z\d]+(?:\([\d,]+\))?)(?: when casting from source column .*)?$/.exec(
      message,
    )?.[1];
  return target ? `${kind} (to ${target})` : kind;
}

/** Throws where DuckDB failed for a reason that is no row's fault. */
export function checkResources(error: unknown): void {
  if (error instanceof Problem) throw error;
  const message = duckdbMessage(error);
  if (/^(Out of Memory|IO|INTERNAL|FATAL) Error/.test(message))
    throw new Problem('fatal', 'SqlFailed', `sql: ${message.split(/(?<=\.) /)[0]}`);
}

/**
 * Runs `attempt` on all the rows. DuckDB does not say which row made a query fail, so a failing part is halved until it
 * is one record, which is rejected. `attempt` gets each part with the number of its first row, and must have no effect
 * when it fails.
 */
export async function sparingGoodRows(
  rows: RowBatch,
  stopAtFirst: boolean,
  attempt: (part: RowBatch, firstRow: number) => Promise<void>,
): Promise<Rejection[]> {
  const rejected: Rejection[] = [];
  const tryRange = async (start: number, end: number): Promise<void> => {
    if (stopAtFirst && rejected.length > 0) return;
    const whole = end - start === rows.rowCount;
    try {
      await attempt(
        whole
          ? rows
          : selectRows(
              rows,
              sequence(end - start).map((row) => row + start),
            ),
        start,
      );
    } catch (error) {
      checkResources(error);
      if (whole) {
        await attempt(selectRows(rows, []), 0).catch((always: unknown) => {
          throw invalidSql(`it fails whatever the input: ${sqlFailure(always)}`);
        });
      }
      if (end - start > 1) {
        const middle = (start + end) >> 1;
        await tryRange(start, middle);
        await tryRange(middle, end);
      } else {
        rejected.push({ record: rows.records[start], reason: `the view's sql fails on it: ${sqlFailure(error)}` });
      }
    }
  };
  await tryRange(0, rows.rowCount);
  return rejected;
}
