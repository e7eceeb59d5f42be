import type { Case } from '../case.ts';
import { EXPIRING_HASHES, hsetAndExpire } from '../stores/redis.ts';
import { onlyChanged } from '../stores/versions.ts';

export default {
  title: 'An overwrite of 1,000,000 rows with onlyChanged and a TTL, of which 1% have changed',
  target: { speed: 1.2, storeCpu: 0.55, peakMiB: 200 },
  setUp: () => onlyChanged({ spec: EXPIRING_HASHES, commands: hsetAndExpire }),
} satisfies Case;
