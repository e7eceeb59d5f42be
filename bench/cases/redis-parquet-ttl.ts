import type { Case } from '../case.ts';
import { besideRedisPipe, EXPIRING_HASHES, hsetAndExpire, ROWS, typed } from '../stores/redis.ts';
import { usersParquet } from '../users.ts';

export default {
  title: '2,000,000 Parquet rows appended to Redis hashes with a TTL',
  target: { speed: 1.0, peakMiB: 200 },
  setUp: async () =>
    besideRedisPipe({
      rows: ROWS,
      spec: EXPIRING_HASHES,
      file: await usersParquet(ROWS),
      commands: (values) => hsetAndExpire(typed(values)),
    }),
} satisfies Case;
