import type { Case } from '../case.ts';
import { hset, typed, TYPES } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersCsv } from '../users.ts';

export default {
  title: '2,000,000 typed rows through SQL that sorts them all, beside 200,000',
  target: { peakMiB: 200 },
  setUp: () =>
    besideATenth({
      rows: 200_000,
      inputOf: usersCsv,
      view: { schema: TYPES, sql: 'select * from source order by score' },
      stored: (values) => hset(typed(values)),
    }),
} satisfies Case;
