import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sharedHBase } from '../../servers/shared.ts';
import { eventually } from '../../support/eventually.ts';
import { hbaseWriter, newTableName } from '../hbase/writer.ts';
import { at, contents, csv, load, startWriter, streaming, table, timesSeen, useRedis } from '../redis/support.ts';

const redis = useRedis();
const SCHEMA = 'id int, amount decimal(12,2)';
const SQL =
  'select id, count(*) as n, sum(amount) as total, min(amount) as least, max(amount) as most from source group by id';

test('totals are exact after kills at any moment', async () => {
  const [FILES, ROWS, GROUPS] = [60, 1000, 400];
  const cents = (row: number) => (row * 7919) % 100_000;
  const money = (amount: number) => (amount / 100).toFixed(2);
  const line = (row: number) => `${row % GROUPS},${money(cents(row))}`;
  const files = Object.fromEntries(
    Array.from({ length: FILES }, (_, file) => [
      `${file}.csv`,
      csv('id,amount', ROWS, (row) => line(file * ROWS + row)),
    ]),
  );
  const expected = Object.fromEntries(
    Array.from({ length: GROUPS }, (_, id) => {
      const amounts = Array.from({ length: (FILES * ROWS) / GROUPS }, (_, turn) => cents(turn * GROUPS + id));
      const total = amounts.reduce((sum, amount) => sum + amount);
      return [
        `t:${id}`,
        {
          n: String(amounts.length),
          total: money(total),
          least: money(Math.min(...amounts)),
          most: money(Math.max(...amounts)),
        },
      ];
    }),
  );

  const spec = { ...at(redis), ...table(), outputMode: 'update' };
  const waiting = Object.entries(files);
  let folder: string | undefined;
  // Each worker is killed a little later after its first write, while it adds up, sends or commits what came next.
  for (const delay of [0, 15, 60, 270, 300, 1100]) {
    await redis.cli('CONFIG', 'RESETSTAT');
    const worker = startWriter({ ...spec, ...streaming }, Object.fromEntries(waiting.splice(0, 2)), {
      schema: SCHEMA,
      sql: SQL,
      folder,
    });
    folder = worker.folder;
    await eventually(async () => (await timesSeen(redis, 'hset')) + (await timesSeen(redis, 'restore')) > 0, {
      timeoutMs: 120_000,
    });
    worker.add(Object.fromEntries(waiting.splice(0, 7)));
    await sleep(delay);
    expect((await worker.stop('SIGKILL')).signal).toBe('SIGKILL');
  }
  const status = await load({ ...spec, trigger: { mode: 'once' } }, Object.fromEntries(waiting), {
    schema: SCHEMA,
    sql: SQL,
    folder,
  });
  expect(status.rowsRead).toBe(FILES * ROWS);
  expect(await contents(redis)).toEqual(expected);
});

test('an overwrite can be an aggregation of all its input', async () => {
  await redis.cli('HSET', 't:stale', 'n', '1');
  const files = { 'a.csv': 'id,amount\n1,1\n2,5\n', 'b.csv': 'id,amount\n1,2\n' };
  const sql = 'select id, count(distinct amount) as n from source group by id';
  await load({ ...at(redis), ...table(), mode: 'overwrite' }, files, { schema: SCHEMA, sql });
  expect(await contents(redis)).toEqual({ 't:1': { n: '2' }, 't:2': { n: '1' } });
});

test.for([
  ['update', 3],
  ['complete', 4],
] as const)('HBase takes the output mode %s', async ([outputMode, rowsWritten], { onTestFinished }) => {
  const hbase = await sharedHBase();
  onTestFinished(() => hbase.close());
  const name = newTableName();
  await hbase.createTable(name, ['f']);
  const writer = hbaseWriter(
    { connection: hbase.connection, table: name, columnsMapping: { total: 'f:total' }, outputMode },
    { input: { 'a.csv': 'id,amount\n1,0.1\n2,5\n' }, view: { schema: SCHEMA, sql: SQL } },
  );
  await writer.start('--retry-for', '1m').ended;
  writer.addInput({ 'b.csv': 'id,amount\n1,0.2\n' });
  expect((await writer.start('--retry-for', '1m').ended).status).toMatchObject({
    phase: 'Complete',
    rowsRead: 3,
    rowsWritten,
  });
  expect(await hbase.rows(name)).toEqual({ 1: { 'f:total': '0.30' }, 2: { 'f:total': '5.00' } });
});
