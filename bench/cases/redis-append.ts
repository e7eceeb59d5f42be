import type { Case } from '../case.ts';
import { besideRedisPipe, hset } from '../stores/redis.ts';

export default {
  title: '2,000,000 CSV rows appended to Redis hashes',
  target: { speed: 0.95, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: 2_000_000,
      spec: { dbTable: 'users', mode: 'append', options: { 'key.column': 'user_id' } },
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
