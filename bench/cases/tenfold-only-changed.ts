import type { Case } from '../case.ts';
import { hset, SOURCE_ROWS } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersCsv } from '../users.ts';

export default {
  title: 'A second overwrite of 20,000,000 rows with onlyChanged, beside 2,000,000',
  target: { peakMiB: 200 },
  setUp: () =>
    besideATenth({
      rows: SOURCE_ROWS,
      inputOf: usersCsv,
      spec: { mode: 'overwrite', overwrite: { keepVersions: 2, onlyChanged: true } },
      commands: ['run', 'run'],
      stored: hset,
    }),
} satisfies Case;
