import { FAULTS } from './faults/all.ts';
import type { Round } from './round.ts';

const kinds = Object.keys(FAULTS);

/** Each seed that once showed a failure. `npm test` plays the short ones, after a round with every kind of fault. */
export const KEPT_ROUNDS: Record<'short' | 'long', Round[]> = {
  short: [
    { seed: 1, faults: 24, kinds },
    // Rows must not reach HBase over a connection that has been given up, on top of newer ones.
    { seed: 7, faults: 16, kinds: ['held-up'] },
  ],
  // A frozen worker must not go on with its batch when it wakes. lease.test.ts holds that in the suite.
  long: [{ seed: 4, faults: 250, kinds }],
};
