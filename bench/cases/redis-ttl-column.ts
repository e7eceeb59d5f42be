import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, reshaped, ROWS } from '../stores/redis.ts';
import { COLUMNS } from '../users.ts';

const ttlOf = ([, , , , age]: string[]) => String(3600 * Number(age));

export default {
  title: '1,000,000 CSV rows as hashes, each with its own TTL',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, options: { ...HASHES.options, 'ttl.column': 'ttl' } },
      file: reshaped([...COLUMNS, 'ttl'].join(), (values) => [...values, ttlOf(values)]),
      commands: (values) => [hset(values), ['EXPIRE', `users:${values[0]}`, ttlOf(values)]],
    }),
} satisfies Case;
