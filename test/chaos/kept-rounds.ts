import { FAULTS } from './faults/all.ts';
import type { Round } from './round.ts';

const kinds = Object.keys(FAULTS);

/** Each seed that once showed a failure. `npm test` plays the short ones, after a round with every kind of fault. */
export const KEPT_ROUNDS: Record<'short' | 'long', Round[]> = {
  short: [
    // A listing that waited on a dead connection must not put off the next. polling.test.ts holds that.
    { seed: 1, faults: kinds.length + 3, kinds },
    // Rows must not reach HBase over a connection that has been given up, on top of newer ones.
    { seed: 7, faults: 16, kinds: ['held-up'] },
  ],
  long: [
    // A frozen worker must not go on with its batch when it wakes. lease.test.ts holds that in the suite.
    { seed: 4, faults: 250, kinds },
    // A writer must not be Failed while its run has no outcome. runs.test.ts holds that.
    { seed: 103, faults: 500, kinds },
    // A worker that is frozen while it catches up has rows in hand that are minutes old.
    { seed: 106, faults: 500, kinds },
  ],
};
