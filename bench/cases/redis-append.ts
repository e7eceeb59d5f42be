import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows appended to Redis hashes',
  target: { speed: 0.95, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
