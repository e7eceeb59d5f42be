import type { Case } from '../case.ts';
import { typed, TYPES } from '../stores/redis.ts';
import { besideATenth } from '../stores/tenfold.ts';
import { usersCsv } from '../users.ts';

function stored(values: string[]): string[] {
  const [id, name, , , , score] = typed(values);
  return ['HSET', `users:${id}`, 'name', name.toUpperCase(), 'score', score];
}

export default {
  title: '3,000,000 typed rows through row-by-row SQL into Redis, beside 300,000',
  target: { speed: 10 / 11, peakMiB: 200 },
  setUp: () =>
    besideATenth({
      rows: 300_000,
      inputOf: usersCsv,
      view: { schema: TYPES, sql: 'select user_id, upper(name) as name, score from source' },
      stored,
    }),
} satisfies Case;
