import type { Case } from '../case.ts';
import { besideRedisPipe, ROWS } from '../stores/redis.ts';

const quoted = (text: string) => (text.includes(' ') ? `"${text}"` : text);

export default {
  title: '1,000,000 CSV rows as InLong PLAIN values in csv',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { format: 'csv' } },
      commands: ([key, ...values]) => [['SET', key, values.map(quoted).join()]],
    }),
} satisfies Case;
