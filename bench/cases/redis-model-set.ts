import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows as members of sets',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, options: { model: 'set', 'key.column': 'city', 'value.column': 'user_id' } },
      commands: ([id, , , city]) => [['SADD', `users:${city}`, id]],
    }),
} satisfies Case;
