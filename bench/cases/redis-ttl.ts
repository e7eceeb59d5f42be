import type { Case } from '../case.ts';
import { besideRedisPipe, EXPIRING_HASHES, hsetAndExpire, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows appended to Redis hashes with a TTL',
  target: { speed: 1.0, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: EXPIRING_HASHES,
      commands: hsetAndExpire,
    }),
} satisfies Case;
