import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';
import { asObject, writeRows } from '../users.ts';

export default {
  title: '1,000,000 rows of JSON Lines appended to Redis hashes',
  target: { speed: 0.95, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      file: writeRows('users.jsonl', ROWS, (values) => `${JSON.stringify(asObject(values))}\n`),
      commands: (values) => [hset(values)],
    }),
} satisfies Case;
