import type { Case } from '../case.ts';
import { besideRedisPipe, hset, reshaped, ROWS } from '../stores/redis.ts';

const cells = (values: string[]) => hset(values).slice(1, 8);

export default {
  title: '2,000,000 CSV rows as three InLong HASH pairs each',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { 'data-type': 'HASH', 'schema-mapping-mode': 'STATIC_KV_PAIR' } },
      file: reshaped('key,f1,v1,f2,v2,f3,v3', cells),
      commands: (values) => [['HSET', ...cells(values)]],
    }),
} satisfies Case;
