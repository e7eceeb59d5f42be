import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows merged into Redis hashes that exist',
  target: { speed: 0.85, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      full: true,
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
