import type { Case } from '../case.ts';
import { hset, SOURCE_ROWS, typed } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersParquet } from '../users.ts';

export default {
  title: '20,000,000 Parquet rows into Redis hashes, beside 2,000,000',
  target: { peakMiB: 200 },
  setUp: () => besideATenth({ rows: SOURCE_ROWS, inputOf: usersParquet, stored: (values) => hset(typed(values)) }),
} satisfies Case;
