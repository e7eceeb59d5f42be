import type { Case } from '../case.ts';
import { besideRedisPipe, reshaped, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows as two InLong BITMAP bits each',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { 'data-type': 'BITMAP', 'schema-mapping-mode': 'STATIC_KV_PAIR' } },
      file: reshaped('key,o1,b1,o2,b2', ([id, , , , age, , active]) => [id, age, 'true', '0', active]),
      schema: 'key string, o1 bigint, b1 boolean, o2 bigint, b2 boolean',
      commands: ([id, , , , age, , active]) => [
        ['SETBIT', id, age, '1'],
        ['SETBIT', id, '0', active === 'true' ? '1' : '0'],
      ],
    }),
} satisfies Case;
