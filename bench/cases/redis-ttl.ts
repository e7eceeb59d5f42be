import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '2,000,000 CSV rows appended to Redis hashes with a TTL',
  target: { speed: 1.0, peakMiB: 256 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, options: { ...HASHES.options, ttl: 72_000 } },
      commands: (values) => [hset(values), ['EXPIRE', `users:${values[0]}`, '72000']],
    }),
} satisfies Case;
