import type { Rejection } from '../columns/batch.ts';
import type { BadRows } from './bad-rows.ts';
import type { Delivery } from './delivery.ts';
import type { Ledger } from './ledger.ts';
import type { Preparer } from './preparer.ts';
import type { Segment } from './source.ts';

/** The stations that a batch passes, as the ways of loading one see them. */
export interface Line {
  /** The batch's next segment, retried as needed. Nothing at its end, or once told to stop. */
  read(): Promise<Segment | undefined>;
  /** The same for the rows that the view has held back. */
  readHeld(): Promise<Segment | undefined>;
  preparer: Preparer;
  badRows: BadRows;
  delivery: Delivery;
  ledger: Ledger;
  /** Fails the run for these rows, or sets them aside and returns samples. */
  settleBadRows(segment: Segment, rejected: readonly Rejection[]): Promise<string[]>;
  /** Makes a pending `read` return, so that a failed write need not wait for more input. */
  abandon(): void;
  signal: AbortSignal;
}
