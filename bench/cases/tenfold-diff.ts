import type { Case } from '../case.ts';
import { hset, SOURCE_ROWS } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersCsv } from '../users.ts';

export default {
  title: 'A diff of 20,000,000 rows, beside 2,000,000',
  target: { peakMiB: 200 },
  setUp: () => besideATenth({ rows: SOURCE_ROWS, inputOf: usersCsv, commands: ['run', 'diff'], stored: hset }),
} satisfies Case;
