import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows as members of sorted sets',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: {
        ...HASHES,
        options: { model: 'zset', 'key.column': 'city', 'value.column': 'user_id', 'score.column': 'score' },
      },
      commands: ([id, , , city, , score]) => [['ZADD', `users:${city}`, score, id]],
    }),
} satisfies Case;
