import assert from 'node:assert/strict';
import { startRedis } from '../../test/servers/redis.ts';
import { projectRoot } from '../../test/support/folders.ts';
import type { Case } from '../case.ts';
import { measure, sinkwrightRun } from '../measure.ts';
import { usersCsv } from '../users.ts';

const ROWS = 100;
const SELECT_ONE = `
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  if ((await connection.runAndReadAll('select 1')).getRowsJS()[0][0] !== 1) process.exit(1);`;

export default {
  title: `run on ${ROWS} rows, beside a bare Node process that loads DuckDB and runs select 1`,
  target: { speed: 0.4 },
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
        name: 'node and DuckDB',
        run: () => measure(process.execPath, ['--input-type=module', '--eval', SELECT_ONE], { cwd: projectRoot }),
      },
      subject,
      reset: () => redis.cli('flushall'),
      verify: async (contender) => assert.equal(Number(await redis.cli('dbsize')), contender === subject ? ROWS : 0),
      stop: () => redis.stop(),
    };
  },
} satisfies Case;
