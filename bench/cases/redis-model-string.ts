import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, ROWS } from '../stores/redis.ts';
import { asObject } from '../users.ts';

export default {
  title: '1,000,000 CSV rows as JSON in strings',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, options: { ...HASHES.options, model: 'string' } },
      commands: (values) => [['SET', `users:${values[0]}`, JSON.stringify(asObject(values))]],
    }),
} satisfies Case;
