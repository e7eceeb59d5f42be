import type { Case } from '../case.ts';
import { HASHES, hset } from '../stores/redis.ts';
import { diff } from '../stores/versions.ts';

export default {
  title: 'A diff of 1,000,000 rows with a full table, beside sending them all',
  target: { speed: 0.5, peakMiB: 200 },
  setUp: () => diff({ spec: HASHES, commands: (values) => [hset(values)] }),
} satisfies Case;
