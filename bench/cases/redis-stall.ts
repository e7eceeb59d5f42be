import { eventually } from '../../test/support/eventually.ts';
import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';

export default {
  title: '1,000,000 CSV rows appended to a Redis that stalls for 10 seconds',
  target: { peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      commands: (values) => [hset(values)],
      async meanwhile(server) {
        await eventually(async () => (await server.cli('DBSIZE')) !== '0');
        await server.cli('DEBUG', 'SLEEP', 10);
      },
    }),
} satisfies Case;
