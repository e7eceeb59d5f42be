import type { Case } from '../case.ts';
import { hset, SOURCE_ROWS, typed } from '../stores/redis.ts';
import { usersAvro } from '../stores/sources.ts';
import { besideATenth } from '../stores/tenfold.ts';

export default {
  title: '20,000,000 rows from an Avro file, beside 2,000,000',
  target: { peakMiB: 200 },
  setUp: () => besideATenth({ rows: SOURCE_ROWS, inputOf: usersAvro, stored: (values) => hset(typed(values)) }),
} satisfies Case;
