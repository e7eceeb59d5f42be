import type { Case } from '../case.ts';
import { besideRedisPipe, ROWS } from '../stores/redis.ts';
import { COLUMNS } from '../users.ts';

export default {
  title: '1,000,000 CSV rows as InLong HASH fields in json',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { 'data-type': 'HASH', format: 'json' } },
      commands: ([key, field, ...values]) => [
        [
          'HSET',
          key,
          field,
          JSON.stringify(Object.fromEntries(values.map((value, index) => [COLUMNS[index + 2], value]))),
        ],
      ],
    }),
} satisfies Case;
