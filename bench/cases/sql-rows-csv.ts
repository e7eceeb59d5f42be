import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';
import { UPPER_NAME } from '../users.ts';

export default {
  title: '1,000,000 CSV rows through row-by-row SQL into Redis hashes',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      sql: UPPER_NAME,
      commands: (values) => [hset(values.with(1, values[1].toUpperCase()))],
    }),
} satisfies Case;
