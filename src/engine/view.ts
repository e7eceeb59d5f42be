import type { Rejection, RowBatch } from '../columns/batch.ts';
import type { Segment } from './source.ts';

export interface ViewResult {
  /** Typed, in their stored form, with the columns that the sink needs. */
  rows: RowBatch;
  rejected: Rejection[];
}

/** Turns a segment's records into the rows to store. A record with neither a row nor a rejection was filtered. */
export interface View {
  apply(segment: Segment): Promise<ViewResult>;
  close(): void;
}
