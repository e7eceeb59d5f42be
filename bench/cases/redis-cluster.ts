import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows appended to a Redis Cluster of three primaries',
  target: { speed: 0.6, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      cluster: true,
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
