import assert from 'node:assert/strict';
import { startRedis } from '../../test/servers/redis.ts';
import type { Case } from '../case.ts';
import { sinkwrightRun } from '../measure.ts';
import { HASHES, TYPES } from '../stores/redis.ts';
import { usersCsv } from '../users.ts';

const ROWS = 300_000;

export default {
  title: '3,000,000 typed rows through SQL into Redis, beside ten times what 300,000 take',
  target: { speed: 10 / 11, peakMiB: 256 },
  warmUps: 0,
  async setUp() {
    const server = await startRedis();
    const source = {
      files: { path: 'users.csv' },
      schema: TYPES,
      sql: 'select user_id, upper(name) as name, score from source',
    };
    const load = (rows: number) =>
      sinkwrightRun('RedisWriter', { host: server.host, port: server.port, source, ...HASHES }, [usersCsv(rows)]);
    const tenth = load(ROWS);
    const baseline = {
      name: 'a tenth, times ten',
      async run() {
        const { seconds, cpuSeconds, peakMiB } = await tenth.run();
        return { seconds: seconds * 10, cpuSeconds: cpuSeconds! * 10, peakMiB };
      },
    };
    return {
      rows: 10 * ROWS,
      baseline,
      subject: load(10 * ROWS),
      reset: () => server.cli('FLUSHALL', 'SYNC'),
      verify: async (side) => assert.equal(Number(await server.cli('DBSIZE')), side === baseline ? ROWS : 10 * ROWS),
      stop: () => server.stop(),
    };
  },
} satisfies Case;
