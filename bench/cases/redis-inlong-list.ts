import type { Case } from '../case.ts';
import { besideRedisPipe, reshaped, ROWS } from '../stores/redis.ts';

const cells = ([id, , email]: string[]) => [`group:${id.slice(0, 6)}`, email];

export default {
  title: '1,000,000 CSV rows as InLong LIST elements',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { 'data-type': 'LIST' } },
      file: reshaped('key,email', cells),
      commands: (values) => [['RPUSH', ...cells(values)]],
    }),
} satisfies Case;
