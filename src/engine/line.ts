import type { BadRows } from './bad-rows.ts';
import type { Delivery } from './delivery.ts';
import type { Ledger } from './ledger.ts';
import type { Preparer } from './preparer.ts';
import type { Segment } from './source.ts';

/** The stations that a batch passes, as the ways of loading one see them. */
export interface Line {
  /** The batch's next segment, retried as needed. Nothing at its end, or once told to stop. */
  read(): Promise<Segment | undefined>;
  preparer: Preparer;
  badRows: BadRows;
  delivery: Delivery;
  ledger: Ledger;
  /** Repeats an operation through retryable problems. */
  retry<T>(operation: () => Promise<T>): Promise<T>;
  signal: AbortSignal;
}
