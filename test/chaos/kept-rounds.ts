import { FAULTS } from './faults/all.ts';
import type { Round } from './round.ts';

/** What `npm test` plays: a short round with every kind of fault, and each seed that once showed a failure. */
export const KEPT_ROUNDS: Round[] = [
  { seed: 1, faults: 24, kinds: Object.keys(FAULTS) },
  // Rows must not reach HBase over a connection that has been given up, on top of newer ones.
  { seed: 7, faults: 16, kinds: ['held-up'] },
];
