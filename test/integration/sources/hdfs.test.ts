import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { sparkTables } from '../../producers/lake.ts';
import { type Kdc, startKdc } from '../../servers/hbase-kdc.ts';
import { type HdfsServer, startHdfs } from '../../servers/hdfs.ts';
import { startRedisProxy } from '../../servers/redis-proxy.ts';
import { eventually } from '../../support/eventually.ts';
import { freePort } from '../../support/ports.ts';
import { fileFeed, keepsThePromises } from './promises.ts';
import { numbersIn, useHBaseStore, useRedisStore } from './stores.ts';
import { Crew, ONCE, range, secret, uniqueName } from './support.ts';

const redis = useRedisStore();
const csv = (...numbers: number[]) => `id,n\n${numbers.map((n) => `${n},${n}\n`).join('')}`;
const DIVERTED = { schema: 'id int, n int' };

describe('HDFS', () => {
  let hdfs: HdfsServer;
  beforeAll(async () => void (hdfs = await startHdfs()));
  afterAll(() => hdfs?.stop());
  const access = (urls = [hdfs.url]) => ({ urls, user: 'loader' });
  const at = (path: string, urls?: string[]) => ({
    files: { path: `hdfs:///${path}`, hdfs: access(urls), settleTime: '0s' },
  });

  keepsThePromises(
    async () => {
      const folder = uniqueName();
      await hdfs.put(`${folder}/_SUCCESS`, '');
      return { source: at(folder), ...fileFeed((name, content) => hdfs.put(`${folder}/${name}`, content)) };
    },
    { Redis: redis, HBase: useHBaseStore() },
  );

  test('reads pages of files, large ones, and names that need escaping', async () => {
    const large = range(100, 1100)
      .map((n) => `${n},${n},${'x'.repeat(10_000)}\n`)
      .join('');
    await hdfs.put('many/large.csv', `id,n,padding\n${large}`);
    await hdfs.put('many/a b+é%20#?.csv.gz', gzipSync(csv(0)));
    await hdfs.put('many/_temporary/0.csv', csv(-1));
    for (const n of range(1, 12)) await hdfs.put(`many/day=${n % 2}/${n}.csv`, csv(n));
    const table = await redis.table();
    await new Crew(table.job(at('many'))).load();
    expect(await numbersIn(table)).toEqual([...range(0, 12), ...range(100, 1100)]);
  });

  test('finds the active NameNode behind a lost one and a standby', async () => {
    const standby = await startHdfs({ isStandby: true });
    onTestFinished(standby.stop);
    const others = [`http://127.0.0.1:${await freePort()}`, standby.url];
    await hdfs.put('failover/a.csv', csv(1));
    const table = await redis.table();
    expect(await new Crew(table.job(at('failover', others))).failure()).toMatch(
      /^HdfsUnavailable: .*cannot be reached.*StandbyException/,
    );
    await new Crew(table.job(at('failover', [...others, hdfs.url]))).load();
    expect(await numbersIn(table)).toEqual([1]);
  });

  test('waits for a NameNode that is away', async () => {
    const proxy = await startRedisProxy(await freePort());
    onTestFinished(() => proxy.close());
    await hdfs.put('away/a.csv', csv(1));
    const table = await redis.table();
    const run = new Crew(table.job(at('away', [`http://127.0.0.1:${proxy.port}`]), ONCE)).start();
    await eventually(() => run.report()?.reason === 'HdfsUnavailable');
    proxy.targetPort = hdfs.port;
    expect(await run.done).toMatchObject({ state: 'Complete', rowsWritten: 1 });
  });

  test('names a folder that is missing or closed', async () => {
    await hdfs.put('closed/a.csv', csv(1));
    await hdfs.lock('closed');
    const table = await redis.table();
    expect(await new Crew(table.job(at('absent'))).failure()).toMatch(/^InputMissing: .*hdfs:\/\/\/absent/);
    expect(await new Crew(table.job(at('closed'))).failure()).toMatch(/^AccessDenied: .*user=loader/);
  });

  test.for([
    ['delta', 'delta/vectors', 36_406],
    ['iceberg', 'iceberg/db/types', 4],
  ] as const)(
    'holds a %s table that was written elsewhere',
    async ([format, folder, rowsWritten]) => {
      await hdfs.copy(join(await sparkTables(), folder), `lake/${format}`);
      const table = await redis.table();
      const crew = new Crew(table.job({ [format]: { path: `hdfs://cluster/lake/${format}`, hdfs: access() } }));
      expect(await crew.load()).toMatchObject({ rowsWritten });
    },
    900_000,
  );
});

describe('HDFS with Kerberos and TLS', () => {
  let kdc: Kdc;
  let hdfs: HdfsServer;
  let secrets;
  let access;
  beforeAll(async () => {
    kdc = await startKdc();
    hdfs = await startHdfs({ kdc });
    const { principal, keytab } = await kdc.addPrincipal('loader');
    secrets = { keytab: readFileSync(keytab), conf: readFileSync(kdc.config), ca: hdfs.ca };
    const kerberos = { principal, keytabFrom: secret('keytab'), krb5ConfFrom: secret('conf') };
    access = { urls: [hdfs.url], kerberos, tls: { caFrom: secret('ca') } };
    await hdfs.put('in/a.csv', `${csv(1, 2)}3,many\n`);
  });
  afterAll(() => Promise.all([hdfs?.stop(), kdc?.stop()]));
  const source = (more = {}) => ({
    files: { path: 'hdfs:///in', hdfs: { ...access, ...more }, settleTime: '0s' },
    ...DIVERTED,
  });

  test('reads files, and keeps diverted rows', async () => {
    const table = await redis.table();
    await new Crew(table.job(source()), secrets).load({
      badRows: { action: 'divert', path: 'hdfs:///bad', hdfs: access },
    });
    expect(await numbersIn(table)).toEqual([1, 2]);
    expect(JSON.parse(await hdfs.cat('bad'))).toMatchObject({ record: '3,many' });
  });

  test('names what is missing from a login', async () => {
    const table = await redis.table();
    expect(await new Crew(table.job(source({ kerberos: undefined })), secrets).failure()).toMatch(
      /^AuthenticationFailed: .*hdfs\.kerberos/,
    );
    expect(await new Crew(table.job(source({ tls: undefined })), secrets).failure()).toMatch(/^TlsFailed: .*hdfs\.tls/);
  });
});
