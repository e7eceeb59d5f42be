import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS, typed, TYPES } from '../stores/redis.ts';

export default {
  title: '1,000,000 typed CSV rows appended to Redis hashes',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      schema: TYPES,
      commands: (values) => [hset(typed(values))],
    }),
} satisfies Case;
