import type { Case } from '../case.ts';
import { besideRedisPipe, EXPIRING_HASHES, hsetAndExpire, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows overwriting a full Redis table, with a TTL',
  target: { speed: 0.9, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...EXPIRING_HASHES, mode: 'overwrite' },
      full: true,
      commands: hsetAndExpire,
    }),
} satisfies Case;
