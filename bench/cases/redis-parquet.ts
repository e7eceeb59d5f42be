import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS, typed } from '../stores/redis.ts';
import { usersParquet } from '../users.ts';

export default {
  title: '1,000,000 Parquet rows appended to Redis hashes',
  target: { speed: 0.95, peakMiB: 200 },
  setUp: async () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      file: await usersParquet(ROWS),
      commands: (values) => [hset(typed(values))],
    }),
} satisfies Case;
