import type { Case } from '../case.ts';
import { HASHES, hset } from '../stores/redis.ts';
import { onlyChanged } from '../stores/versions.ts';

export default {
  title: 'An overwrite of 1,000,000 rows with onlyChanged, of which 1% have changed',
  target: { speed: 1.2, storeCpu: 0.3, peakMiB: 200 },
  setUp: () => onlyChanged({ spec: HASHES, commands: (values) => [hset(values)] }),
} satisfies Case;
