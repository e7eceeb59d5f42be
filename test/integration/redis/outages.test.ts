import { expect, onTestFinished, test } from 'vitest';
import { type ProxiedConnection, startRedisProxy } from '../../servers/redis-proxy.ts';
import { startRedis } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';
import { numberedHashes, underWay } from './numbered-rows.ts';
import {
  at,
  contents,
  failureOf,
  forTest,
  keyCounts,
  lines,
  load,
  startWriter,
  streaming,
  table,
  timesSeen,
  useRedis,
} from './support.ts';

const redis = useRedis();
const { rows, spec, files, stream, verify } = numberedHashes(5000);

async function proxied() {
  const proxy = await startRedisProxy(redis.port);
  onTestFinished(proxy.close);
  return proxy;
}

test('it waits through a restart, and says that Redis is loading', async () => {
  const server = await forTest(startRedis());
  const writer = stream({ ...at(server), ...spec });
  await underWay(server, 1000);
  await server.cli('SHUTDOWN', 'SAVE');
  await server.stop();
  writer.addRest();
  const slowLoad = ['--key-load-delay', '20000', '--loading-process-events-interval-bytes', '1024'];
  const restarting = forTest(startRedis({ port: server.port, folder: server.folder, args: slowLoad }));
  await eventually(() => expect(writer.stderr()).toContain('LOADING'));
  await server.cli('CONFIG', 'SET', 'key-load-delay', 0);
  await writer.finish();
  await verify(await restarting);
});

test('connections cut at any byte lose no row, and never leave a key without its ttl', async () => {
  const proxy = await proxied();
  const cutAt = new Map<ProxiedConnection, number>();
  const lasting: number[] = [];
  let cuts = 0;
  proxy.onRequest = (chunk, connection) => {
    if (!cutAt.has(connection)) cutAt.set(connection, 1000 + ((cutAt.size * 7919) % 150_000));
    const room = cutAt.get(connection)! - (connection.sent - chunk.length);
    if (room >= chunk.length) return connection.server.write(chunk);
    if (room < 0) return;
    cuts++;
    connection.server.end(chunk.subarray(0, room), async () => {
      const { keys, expiring } = await keyCounts(redis);
      lasting.push(keys - expiring);
    });
  };
  expect(await load({ ...at(proxy), ...spec, maxRowsPerSecond: 5000 }, files)).toMatchObject({ rowsWritten: rows });
  await verify(redis);
  await eventually(() => expect(lasting).toEqual(Array(cuts).fill(0)));
  expect(cuts).toBeGreaterThan(10);
});

test('commands that were held up on a connection that timed out cannot undo newer rows', async () => {
  const proxy = await proxied();
  let held: { chunk: Buffer; connection: ProxiedConnection } | undefined;
  proxy.onRequest = (chunk, connection) => {
    if (!held && chunk.includes('older')) held = { chunk, connection };
    else connection.server.write(chunk);
  };
  proxy.onClientGone = (connection) => connection === held?.connection || connection.server.end();
  await load(
    { ...at(proxy), ...table({ timeout: 1500 }) },
    { '1.csv': lines('id,v', '1,older'), '2.csv': lines('id,v', '1,newer') },
  );
  const { server } = held!.connection;
  server.end(held!.chunk);
  await eventually(() => server.destroyed);
  expect(await contents(redis)).toEqual({ 't:1': { v: 'newer' } });
});

test('timeout ends the wait for a silent server, and sink.max-retries the run', async () => {
  const proxy = await proxied();
  let attempts = 0;
  proxy.onRequest = (chunk, { server }) => (chunk.includes('swallowed') ? attempts++ : server.write(chunk));
  const inlong = { ...at(proxy), format: 'csv', timeout: '700', 'sink.max-retries': '2' };
  const failure = await failureOf(
    { inlong },
    { 'a.csv': lines('k,v', 'a,swallowed') },
    { args: ['--retry-for', '2m'] },
  );
  expect(failure).toMatch(/no reply in 700 ms.*2 retries/);
  expect(attempts).toBe(3);
});

test('a connection that the server closed while idle is not a failure', async () => {
  const inlong = { ...at(redis), format: 'csv', 'sink.max-retries': 0 };
  const writer = startWriter(
    { inlong, trigger: { mode: 'processingTime', interval: '1 second' } },
    { '1.csv': lines('k,v', 'a,1') },
  );
  await underWay(redis);
  expect(await redis.cli('CLIENT', 'KILL', 'TYPE', 'normal')).toBe('1');
  writer.add({ '2.csv': lines('k,v', 'b,2') });
  await underWay(redis, 2);
  expect((await writer.stop()).code).toBe(0);
  expect(await timesSeen(redis, 'set')).toBe(2);
});

test('a stream that is killed resumes, with every row stored and each key expiring', async () => {
  const slowly = { ...at(redis), ...spec, ...streaming, maxRowsPerSecond: 10_000 };
  const first = startWriter(slowly, files);
  await underWay(redis, 2000);
  await first.stop('SIGKILL');
  const { keys, expiring } = await keyCounts(redis);
  expect(expiring).toBe(keys);
  const status = await load(
    { ...slowly, trigger: { mode: 'once' }, maxRowsPerSecond: undefined },
    {},
    { folder: first.folder },
  );
  expect(status).toMatchObject({ rowsWritten: rows });
  await verify(redis);
});
