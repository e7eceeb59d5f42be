import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS, typed } from '../stores/redis.ts';
import { UPPER_NAME, usersParquet } from '../users.ts';

export default {
  title: '1,000,000 Parquet rows through row-by-row SQL into Redis hashes',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: async () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      file: await usersParquet(ROWS),
      sql: UPPER_NAME,
      commands: (values) => [hset(typed(values).with(1, values[1].toUpperCase()))],
    }),
} satisfies Case;
