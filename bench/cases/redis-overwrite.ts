import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '2,000,000 CSV rows overwriting a full Redis table, with a TTL',
  target: { speed: 0.5, peakMiB: 256 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, mode: 'overwrite', options: { ...HASHES.options, ttl: 72_000 } },
      full: true,
      commands: (values) => [hset(values), ['EXPIRE', `users:${values[0]}`, '72000']],
    }),
} satisfies Case;
