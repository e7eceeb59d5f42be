import type { CursorChanges } from '../api/checkpoint.ts';
import { appendBatch } from './append.ts';
import type { Line } from './line.ts';
import { countsOf } from './preparer.ts';
import type { Aggregation } from './view.ts';

/** Adds a batch to the totals, a segment at a time, then stores the groups that changed. */
export async function aggregateBatch(line: Line, aggregation: Aggregation, firstChanges: CursorChanges): Promise<void> {
  if (Object.keys(firstChanges).length > 0) aggregation.commit(firstChanges, { rowsRead: 0, rowsRejected: 0 });
  let position: string | undefined;
  for (let segment = await line.read(); segment; segment = await line.read()) {
    const prepared = await line.preparer.prepare(segment);
    const badRowSamples = await line.settleBadRows(prepared.segment, prepared.rejected);
    await line.delivery.holdLease();
    const counts = countsOf(prepared, 0);
    aggregation.commit(segment.acknowledge(), counts);
    line.ledger.record({ counts, badRowSamples });
    position = segment.progress;
  }
  await appendBatch({ ...line, read: () => line.readHeld() });
  if (!line.signal.aborted) line.ledger.record({ changes: aggregation.mirror(), position });
}
