import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, test } from 'vitest';
import type { HBaseClient } from '../../servers/hbase-client.ts';
import { siteFile } from '../../servers/hbase.ts';
import { sharedHBase } from '../../servers/shared.ts';
import { eventually } from '../../support/eventually.ts';
import { tempFolder } from '../../support/folders.ts';
import { freePort } from '../../support/ports.ts';
import { hbaseWriter, newTableName, numberedRows, STREAM } from './writer.ts';

let hbase: HBaseClient;
beforeAll(async () => void (hbase = await sharedHBase()));
afterAll(() => hbase.close());

const rows = numberedRows(100);
const more = numberedRows(100, 100);
const input = { '1.csv': rows.text };
const zooKeeperPort = () => hbase.connection['hbase.zookeeper.property.clientPort'];

async function newWriter(...[fields, options]: Parameters<typeof hbaseWriter>) {
  const table = newTableName();
  await hbase.createTable(table, ['f']);
  return { table, ...hbaseWriter({ connection: hbase.connection, table, ...fields }, { input, ...options }) };
}

describe.concurrent('connecting', () => {
  test('site files win over the inline settings', async ({ expect }) => {
    const files = {
      'conf/core-site.xml': siteFile({ 'site.root': '/hbase-unsecure' }),
      'conf/hdfs-site.xml': siteFile({}),
      'conf/hbase-site.xml':
        '<configuration><xi:include href="zk.xml" xmlns:xi="http://www.w3.org/2001/XInclude"/></configuration>',
      'conf/zk.xml': siteFile({ ...hbase.connection, 'zookeeper.znode.parent': '${site.root}' }),
    };
    const connection = {
      'hbase.zookeeper.quorum': `127.0.0.1:${await freePort()}`,
      'zookeeper.znode.parent': '/elsewhere',
      ...Object.fromEntries(['core', 'hdfs', 'hbase'].map((name) => [`${name}-site.xml`, `conf/${name}-site.xml`])),
    };
    const writer = await newWriter({ connection, options: { numPartitions: '16', batchSize: '9000' } }, { files });
    await writer.run();
    expect(await hbase.rows(writer.table)).toEqual(rows.table);
  });

  test('a quorum works with one host down and one silent', async ({ expect, onTestFinished }) => {
    const silent = createServer((socket) => socket.on('error', () => {}).resume());
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void silent.close());
    const ports = [await freePort(), (silent.address() as AddressInfo).port, zooKeeperPort()];
    const quorum = ports.map((port) => `127.0.0.1:${port}`).join(', ');
    const writer = await newWriter({
      connection: { 'hbase.zookeeper.quorum': quorum, 'zookeeper.znode.parent': '/hbase-unsecure' },
    });
    await writer.run();
    expect(await hbase.rows(writer.table)).toEqual(rows.table);
  });

  test('the RPC registry stands in for ZooKeeper, for the master too', async ({ expect }) => {
    const [host, port] = (await hbase.servers())[0].split(',');
    const connection = { 'hbase.client.bootstrap.servers': `127.0.0.1:${await freePort()},${host}:${port}` };
    const table = newTableName();
    await hbaseWriter({ connection, table, createTable: true }, { input }).run();
    expect(await hbase.rows(table)).toEqual(rows.table);
  });

  test('an unreachable quorum and a wrong znode parent are named', async ({ expect }) => {
    const run = (settings: object) =>
      hbaseWriter({ table: 't', connection: { ...hbase.connection, ...settings } }, { input }).run();
    const port = await freePort();
    expect(await run({ 'hbase.zookeeper.property.clientPort': port })).toMatchObject({
      code: 1,
      reason: 'HBaseUnreachable',
      message: expect.stringContaining(`ZooKeeper 127.0.0.1:${port} cannot be reached: connect ECONNREFUSED`),
    });
    expect((await run({ 'zookeeper.znode.parent': '/wrong' })).message).toMatch(
      /\/wrong\/meta-region-server.*zookeeper.znode.parent/,
    );
  });

  test('where GSSAPI cannot be loaded, only Kerberos fails', async ({ expect }) => {
    const env = { LD_LIBRARY_PATH: tempFolder({ 'libgssapi_krb5.so.2': 'not a library' }) };
    const secured = await newWriter({ kerberos: { serverPrincipal: 'hbase/localhost' } }, { env });
    expect(await secured.run()).toMatchObject({
      reason: 'KerberosFailed',
      message: expect.stringContaining('libgssapi-krb5-2'),
    });
    const unsecured = await newWriter({}, { env });
    await unsecured.run();
    expect(await hbase.rows(unsecured.table)).toEqual(rows.table);
  });
});

describe.concurrent('triggers', () => {
  test('once takes what is there, and next time only what is new', async ({ expect }) => {
    const writer = await newWriter({});
    await writer.run();
    const before = await hbase.scan(writer.table);
    writer.addInput({ '2.csv': more.text });
    expect((await writer.run()).status).toMatchObject({ phase: 'Complete', rowsWritten: 200 });
    const after = await hbase.scan(writer.table);
    expect(after).toHaveLength(200);
    expect(after).toEqual(expect.arrayContaining(before));
  });

  test('processingTime starts no batch before its interval', async ({ expect }) => {
    const writer = await newWriter({ trigger: { mode: 'processingTime', interval: 'interval 6 seconds' } });
    const startedAt = Date.now();
    const running = writer.start();
    await eventually(async () => (await hbase.count(writer.table)) === 100);
    writer.addInput({ '2.csv': more.text });
    await eventually(() => writer.rowsCommitted() === 200);
    await running.stop();
    const second = (await hbase.scan(writer.table)).filter(({ key }) => String(key) in more.table);
    expect(Math.min(...second.map(({ cells }) => cells[0].timestamp))).toBeGreaterThan(startedAt + 6000);
  });

  test('continuous writes rows as they come, and checkpoints at its interval or when stopped', async ({ expect }) => {
    const writer = await newWriter({ trigger: { mode: 'continuous', interval: '1 hour' } });
    const running = writer.start();
    await eventually(async () => (await hbase.count(writer.table)) === 100);
    writer.addInput({ '2.csv': more.text });
    await eventually(async () => (await hbase.count(writer.table)) === 200);
    expect(writer.rowsCommitted()).toBeLessThan(200);
    await running.stop();
    expect(writer.rowsCommitted()).toBe(200);

    const brisk = await newWriter({ trigger: { mode: 'continuous', interval: '2 seconds' } });
    const second = brisk.start();
    await eventually(() => brisk.rowsCommitted() === 100);
    await second.stop();
  });

  test.for([{ 'test.waittimeMS': 5000 }, { test: { waittimeMS: '5000' } }])(
    '%j ends a stream after a last checkpoint',
    async (limit, { expect }) => {
      const writer = await newWriter({ trigger: { mode: 'continuous', interval: '1 hour' }, ...limit });
      const startedAt = performance.now();
      expect(await writer.run()).toMatchObject({ code: 0, status: { phase: 'Complete', rowsWritten: 100 } });
      expect(performance.now() - startedAt).toBeGreaterThan(5000);
      expect(writer.rowsCommitted()).toBe(100);
    },
  );

  test('generated keys are UUIDs, and neither a kill nor a replay adds one', async ({ expect }) => {
    const writer = await newWriter({ ...STREAM, rowKey: undefined });
    let running = writer.start();
    await eventually(async () => (await hbase.count(writer.table)) === 100);
    await running.stop('SIGKILL');
    writer.addInput({ '2.csv': more.text });
    running = writer.start();
    await eventually(() => writer.rowsCommitted() === 200);
    await running.stop();
    const stored = await hbase.rows(writer.table);
    expect(Object.keys(stored).filter((key) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(key))).toHaveLength(200);

    rmSync(join(writer.folder, 'checkpoint'), { recursive: true });
    running = writer.start();
    await eventually(() => writer.rowsCommitted() === 200);
    await running.stop();
    expect(await hbase.rows(writer.table)).toEqual(stored);
  });
});
