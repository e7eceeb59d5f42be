import type { Case } from '../case.ts';
import { besideRedisPipe, hset, ROWS } from '../stores/redis.ts';
import { COLUMNS, writeRows } from '../users.ts';

function line([id, ...values]: string[]): string {
  const fields = Object.fromEntries(values.map((value, index) => [COLUMNS[index + 1], value]));
  return `${JSON.stringify({ key: `users:${id}`, fields })}\n`;
}

export default {
  title: '1,000,000 JSON rows as InLong HASH maps',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { inlong: { 'data-type': 'HASH', 'schema-mapping-mode': 'DYNAMIC' } },
      file: writeRows('rows.jsonl', ROWS, line),
      schema: 'key string, fields map<string,string>',
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
