import type { Case } from '../case.ts';
import { TYPES } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersCsv } from '../users.ts';

export default {
  title: '500,000 rows aggregated into as many groups, beside 50,000',
  target: { peakMiB: 200 },
  setUp: () =>
    besideATenth({
      rows: 50_000,
      inputOf: usersCsv,
      view: { schema: TYPES, sql: 'select user_id, count(*) as n, sum(age) as total from source group by user_id' },
      spec: { trigger: { mode: 'once' }, outputMode: 'update' },
      stored: ([id, , , , age]) => ['HSET', `users:${id}`, 'n', '1', 'total', age],
    }),
} satisfies Case;
