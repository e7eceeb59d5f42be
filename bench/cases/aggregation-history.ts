import assert from 'node:assert/strict';
import { startRedis } from '../../test/servers/redis.ts';
import { tempFolder, writeFiles } from '../../test/support/folders.ts';
import type { Case, Contender } from '../case.ts';
import { BUILT_CLI, measure } from '../measure.ts';

const [TRIGGER_ROWS, TRIGGER_GROUPS, HISTORY] = [100_000, 5000, 50_000];
const SQL = 'select id, count(*) as n, sum(amount) as total, avg(amount) as mean from source group by id';

const sales = (rows: number, groups: number) =>
  `id,amount\n${Array.from({ length: rows }, (_, row) => `${row % groups},${row % 997}.25\n`).join('')}`;

export default {
  title: `One trigger of 100,000 rows in update mode, after 500,000 groups of history beside 50,000`,
  target: { speed: 0.9 },
  warmUps: 1,
  async setUp() {
    const server = await startRedis();
    const triggers = new Map<string, number>();
    const afterHistory = async (groups: number): Promise<Contender> => {
      const name = `after ${groups.toLocaleString('en')} groups`;
      const source = { files: { path: '*.csv', settleTime: '0s' }, schema: 'id int, amount decimal(12,2)', sql: SQL };
      const spec = {
        host: server.host,
        port: server.port,
        dbTable: name,
        options: { 'key.column': 'id' },
        trigger: { mode: 'once' },
        outputMode: 'update',
        source,
      };
      const manifest = { apiVersion: 'sinkwright.dev/v1', kind: 'RedisWriter', metadata: { name: 'bench' }, spec };
      const cwd = tempFolder({ 'writer.yaml': JSON.stringify(manifest), 'history.csv': sales(groups, groups) });
      const runOnce = () => measure(process.execPath, [BUILT_CLI, 'run', '-f', 'writer.yaml'], { cwd });
      await runOnce();
      return {
        name,
        run() {
          triggers.set(name, (triggers.get(name) ?? 0) + 1);
          writeFiles(cwd, { [`${triggers.get(name)}.csv`]: sales(TRIGGER_ROWS, TRIGGER_GROUPS) });
          return runOnce();
        },
      };
    };
    return {
      rows: TRIGGER_ROWS,
      baseline: await afterHistory(HISTORY),
      subject: await afterHistory(10 * HISTORY),
      async verify({ name }) {
        const expected = 1 + (triggers.get(name)! * TRIGGER_ROWS) / TRIGGER_GROUPS;
        assert.equal(await server.cli('HGET', `${name}:${TRIGGER_GROUPS - 1}`, 'n'), String(expected));
      },
      stop: () => server.stop(),
    };
  },
} satisfies Case;
