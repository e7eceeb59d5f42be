import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { type RowBatch, selectRows } from '../../columns/batch.ts';
import type { Field } from '../../columns/types.ts';
import type { Segment } from '../../engine/source.ts';
import type { ViewResult } from '../../engine/view.ts';
import { exportedRowAsJson, exportFormat, exportQuery, openExport, passRecords } from '../../formats/query-export.ts';
import type { RecordStream } from '../../formats/record-stream.ts';
import { Problem } from '../../support/problem.ts';
import type { Query } from '../data-view.ts';
import { checkResources, sqlFailure } from './failing-rows.ts';
import { resultSegment } from './result-segment.ts';
import type { Statement } from './statement.ts';
import { invalidSql } from './syntax.ts';
import { SOURCE } from './tables.ts';

/** SQL that needs all the input at once. A writer with no trigger has it all, so its rows wait in DuckDB until the end. */
export class WholeQuery implements Query {
  private readonly statement: Statement;
  private readonly origins = createHash('sha256');
  private lastOrigin: string | undefined;
  private openSource = false;
  private result: { stream: RecordStream; fields: Field[]; origin: string; ended?: boolean } | undefined;

  constructor(statement: Statement) {
    this.statement = statement;
  }

  async run(rows: RowBatch, segment: Segment): Promise<ViewResult> {
    if (rows.kinds)
      throw invalidSql('cannot be computed over updates and deletes, since it looks at more than one row at a time');
    await this.statement.workspace.appendRows(SOURCE, rows, segment.name);
    this.openSource ||= segment.naming === 'open';
    // A mistake in the SQL should not wait for the end of a long input.
    if (this.lastOrigin === undefined && !this.openSource) await this.statement.describe(false);
    if (segment.origin !== this.lastOrigin) this.origins.update((this.lastOrigin = segment.origin));
    return { rows: selectRows(rows, []), rejected: [], held: true };
  }

  async nextHeld(maxRecords: number): Promise<Segment | undefined> {
    if (this.lastOrigin === undefined || this.result?.ended) return undefined;
    const result = (this.result ??= await this.compute());
    const piece = await result.stream.nextPiece(exportFormat(result.fields, this.statement.workspace.zone), maxRecords);
    const { cut, bytes, from, last } = piece;
    passRecords(result.stream, piece, cut.recordCount);
    result.ended = last;
    return resultSegment({
      ...cut,
      origin: result.origin,
      unit: 'row',
      position: (record) => from.record + record,
      original: (record) => exportedRowAsJson(result.fields, bytes.subarray(cut.starts[record], cut.ends[record])),
    });
  }

  private async compute(): Promise<NonNullable<WholeQuery['result']>> {
    const { workspace, text } = this.statement;
    const fields = await this.statement.describe(this.openSource);
    const file = join(workspace.folder, 'whole');
    // A retry must number the rows as before, for their generated keys.
    const ordered = this.statement.tree().modifiers?.some(({ type }) => type === 'ORDER_MODIFIER');
    await exportQuery(workspace.database, ordered ? text : `FROM (${text}) ORDER BY ALL`, fields, file).catch(
      (error: unknown) => {
        checkResources(error);
        throw new Problem(
          'fatal',
          'SqlFailed',
          `sql fails on the input: ${sqlFailure(error)}. A schema would name the row`,
        );
      },
    );
    return {
      stream: openExport("the result of the view's sql", file),
      fields,
      origin: JSON.stringify(['result', this.origins.digest('hex')]),
    };
  }
}
