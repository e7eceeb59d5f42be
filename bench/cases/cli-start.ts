import assert from 'node:assert/strict';
import { startRedis } from '../../test/servers/redis.ts';
import { projectRoot } from '../../test/support/folders.ts';
import type { Case } from '../case.ts';
import { measure, sinkwrightRun } from '../measure.ts';
import { usersCsv } from '../users.ts';

const ROWS = 100;
const pingOf = ({ port, host }: { port: number; host: string }) => `
  const { Redis } = await import('ioredis');
  const client = new Redis(${port}, '${host}');
  await client.ping();
  client.disconnect();`;

export default {
  title: `run on ${ROWS} rows, beside a bare Node process that loads ioredis and pings the server`,
  target: { speed: 0.4 },
  warmUps: 1,
  async setUp() {
    const redis = await startRedis();
    const spec = {
      host: redis.host,
      port: redis.port,
      dbTable: 'users',
      mode: 'append',
      options: { 'key.column': 'user_id' },
    };
    const subject = sinkwrightRun('RedisWriter', { ...spec, source: { files: { path: 'users.csv' } } }, [
      usersCsv(ROWS),
    ]);
    return {
      baseline: {
        name: 'node and ioredis',
        run: () => measure(process.execPath, ['--input-type=module', '--eval', pingOf(redis)], { cwd: projectRoot }),
      },
      subject,
      reset: () => redis.cli('flushall'),
      verify: async (contender) => assert.equal(Number(await redis.cli('dbsize')), contender === subject ? ROWS : 0),
      stop: () => redis.stop(),
    };
  },
} satisfies Case;
