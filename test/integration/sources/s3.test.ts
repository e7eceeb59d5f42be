import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, request as httpRequest } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { sparkTables } from '../../producers/lake.ts';
import { makeCertificates } from '../../servers/redis-certificates.ts';
import { startRedisProxy } from '../../servers/redis-proxy.ts';
import { NO_AWS, S3_USER, type S3Server, startS3 } from '../../servers/s3.ts';
import { eventually } from '../../support/eventually.ts';
import { tempFolder } from '../../support/folders.ts';
import { fileFeed, keepsThePromises } from './promises.ts';
import { numbersIn, useHBaseStore, useRedisStore } from './stores.ts';
import { CONTINUOUS, Crew, ONCE, range, secret, startRun, uniqueName } from './support.ts';

const redis = useRedisStore();
const secrets: Record<string, string> = { id: S3_USER.accessKeyId, secret: S3_USER.secretAccessKey, wrong: 'n0t-it' };
let s3: S3Server;
beforeAll(async () => {
  for (const [name, value] of Object.entries(NO_AWS)) vi.stubEnv(name, value);
  const certificates = await makeCertificates();
  secrets.ca = readFileSync(certificates.ca, 'utf8');
  s3 = await startS3({ certificates });
});
afterAll(() => s3?.stop());

const access = () => ({ endpoint: s3.endpoint, accessKeyIdFrom: secret('id'), secretAccessKeyFrom: secret('secret') });
const at = (key: string, files: object = {}) => ({
  files: { path: `s3://${s3.bucket}/${key}`, s3: access(), ...files },
});
const csv = (...numbers: number[]) => `id,n\n${numbers.map((n) => `${n},${n}\n`).join('')}`;
/** About 10 MB, which is several ranges. */
const large = (first: number) =>
  range(first, first + 1000)
    .map((n) => `${JSON.stringify({ id: n, n }).padEnd(10_000)}\n`)
    .join('');

keepsThePromises(
  async () => {
    const folder = uniqueName();
    return { source: at(folder), secrets, ...fileFeed((name, content) => s3.put(`${folder}/${name}`, content)) };
  },
  { Redis: redis, HBase: useHBaseStore() },
);

test('workers share more than one page of objects', async () => {
  for (let first = 0; first < 1040; first += 20) {
    await Promise.all(range(first, first + 20).map((n) => s3.put(`many/${n}.csv`, csv(n))));
  }
  const table = await redis.table([], null);
  const crew = new Crew(table.job(at('many/'), ONCE), secrets);
  const results = await Promise.all(range(0, 3).map((index) => crew.start({}, { index, count: 3 }).done));
  expect(results.map(({ state, rowsRead }) => [state, rowsRead > 0])).toEqual(Array(3).fill(['Complete', true]));
  expect(await numbersIn(table)).toEqual(range(0, 1040));
  expect(await crew.load()).toMatchObject({ rowsRead: results[0].rowsRead });
});

test('a path is an object, a folder or a glob, and hidden names are left out', async () => {
  const objects = {
    'lake/day=1/a b+é%20.csv': csv(1),
    'lake/day=2/b.csv.gz': gzipSync(csv(2)),
    'lake/day=2/empty.csv': '',
    'lake/day=2/_SUCCESS': '',
    'lake/_temporary/c.csv': csv(3),
    'lake/d.csv.tmp': csv(4),
    'lake/[5].csv': csv(5),
    'lakeside/f.csv': csv(6),
  };
  for (const [key, body] of Object.entries(objects)) await s3.put(key, body);
  const read = async (key: string, files?: object) => {
    const table = await redis.table();
    await new Crew(table.job(at(key, files)), secrets).load({ trigger: undefined });
    return table.rows();
  };
  expect(await read('lake')).toEqual({ 1: { n: '1', day: '1' }, 2: { n: '2', day: '2' }, 5: { n: '5' } });
  expect(Object.keys(await read('lake/day=*/*.csv'))).toEqual(['1']);
  expect(Object.keys(await read('lake*/f.csv'))).toEqual(['6']);
  expect(Object.keys(await read('lake/[5].csv'))).toEqual(['5']);
  expect(Object.keys(await read('lake/day=2/', { readyMarker: '_SUCCESS' }))).toEqual(['2']);
  const waiting = new Crew((await redis.table()).job(at('lake/day=1', { readyMarker: '_SUCCESS' })), secrets);
  expect(await waiting.failure()).toMatch(/^InputNotReady/);
});

test('no object that the path matches is passed over unsaid', async () => {
  const objects = {
    'odd/metric=cpu.temp/a.csv': csv(1),
    'odd/_col=1/a.csv': csv(2),
    'odd/_old/a.csv': csv(3),
    'odd/[x]/a.csv': csv(4),
    'odd/metadata/a.csv': csv(5),
  };
  for (const [key, body] of Object.entries(objects)) await s3.put(key, body);
  const read = async (key: string) => {
    const table = await redis.table();
    const { warnings = [] } = await new Crew(table.job(at(key)), secrets).load({ trigger: undefined });
    return [
      ...(await numbersIn(table)),
      ...warnings.map(({ reason, message }) => `${reason} ${message.split(':')[0]}`),
    ];
  };
  expect(await read('odd')).toEqual([1, 2, 4, 5, 'FilesIgnored odd/_old/']);
  expect(await read('odd/_o*/*.csv')).toEqual([3]);
  expect(await read('odd/_old')).toEqual([3]);
  expect(await read('odd/[x]')).toEqual([4]);
});

test.for([
  ['Delta', '_delta_log/00000000000000000000.json'],
  ['Hudi', '.hoodie/hoodie.properties'],
  ['Iceberg', 'metadata/00001-5c1f0a52-9d0e-4c57-8a3b-0f6f4a1d2e77.metadata.json'],
])('the folder of a %s table is refused, from above and from inside', async ([format, log]) => {
  await s3.put(`${format}/users/${log}`, '{}');
  await s3.put(`${format}/users/data/day=1/a.csv`, csv(1));
  await s3.put(`${format}/users-export/a.csv`, csv(2));
  const table = await redis.table();
  const crew = (key: string, files?: object) => new Crew(table.job(at(`${format}/${key}`, files)), secrets);
  for (const key of ['', '**/*.csv', 'users', 'users/d*', 'users/data/day=1', 'users/data/day=1/a.csv']) {
    expect(await crew(key).failure(), key).toMatch(
      new RegExp(`^InputIsTable: files.path: ${format}/users/ holds an? ${format} table.*files.ignoreTableLog`),
    );
  }
  expect(await table.count()).toBe(0);
  await crew('*/a.csv').load();
  await crew('users/data', { ignoreTableLog: true }).load();
  expect(await numbersIn(table)).toEqual([1, 2]);
});

test('a policy that allows no listing above the path is no failure', async () => {
  await s3.put('team/own/a.csv', csv(1));
  let denied = 0;
  const gateway = createServer((request, response) => {
    const prefix = new URL(request.url!, s3.endpoint).searchParams.get('prefix');
    if (prefix !== null && !prefix.startsWith('team/own/')) {
      denied++;
      response.writeHead(403).end('<Error><Code>AccessDenied</Code></Error>');
      return;
    }
    const { method, headers } = request;
    const passed = httpRequest(s3.endpoint + request.url, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    );
    request.pipe(passed);
  }).listen(0, '127.0.0.1');
  await once(gateway, 'listening');
  onTestFinished(() => void gateway.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${(gateway.address() as AddressInfo).port}`;
  const table = await redis.table();
  await new Crew(table.job(at('team/own/', { s3: { ...access(), endpoint } })), secrets).load();
  expect(denied).toBeGreaterThan(0);
  expect(await numbersIn(table)).toEqual([1]);
});

test('reads Parquet, with the credentials of the default chain', async () => {
  const file = join(tempFolder(), 'rows.parquet');
  const database = await DuckDBInstance.create();
  await (
    await database.connect()
  ).run(`COPY (SELECT range AS id, range * 0.5::DOUBLE AS half FROM range(3)) TO '${file}'`);
  database.closeSync();
  await s3.put('typed/rows.parquet', readFileSync(file));
  const table = await redis.table();
  const env = { AWS_ACCESS_KEY_ID: S3_USER.accessKeyId, AWS_SECRET_ACCESS_KEY: S3_USER.secretAccessKey };
  await startRun([table.job(at('typed', { s3: { endpoint: s3.endpoint } }))], { env }).statuses();
  expect(await table.rows()).toEqual({ 0: { half: '0.0' }, 1: { half: '0.5' }, 2: { half: '1.0' } });
});

test('goes on inside a large object after cut connections', async () => {
  await s3.put('cut/rows.jsonl', large(0));
  const proxy = await startRedisProxy(s3.port);
  onTestFinished(proxy.close);
  let passed = 0;
  const cuts = [1_000_000, 6_000_000];
  proxy.onReply = (chunk, { client, server }) => {
    if ((passed += chunk.length) < (cuts[0] ?? Infinity)) return client.write(chunk);
    cuts.shift();
    server.destroy();
  };
  const table = await redis.table([], null);
  const source = at('cut/', { s3: { ...access(), endpoint: `http://127.0.0.1:${proxy.port}` } });
  expect(await new Crew(table.job(source), secrets).load()).toMatchObject({ rowsRead: 1000 });
  expect(cuts).toEqual([]);
  expect(await numbersIn(table)).toEqual(range(0, 1000));
});

test('a stream reads an object again that was replaced while it was being read', async () => {
  const key = 'replaced/rows.jsonl';
  await s3.put(key, large(0) + large(1000));
  const table = await redis.table();
  await redis.server().cli('CLIENT', 'PAUSE', 60_000, 'WRITE');
  const worker = new Crew(table.job(at('replaced/')), secrets).start(CONTINUOUS);
  await eventually(async () => (await redis.server().cli('INFO', 'clients')).includes('blocked_clients:1'));
  await s3.put(key, large(2000) + large(3000));
  await redis.server().cli('CLIENT', 'UNPAUSE');
  await eventually(async () => expect((await numbersIn(table)).filter((n) => n >= 2000)).toEqual(range(2000, 4000)));
  // Some of the old rows came before it, and none of the new twice.
  expect((await worker.stop()).rowsRead).toBe(await table.count());
});

test('diverts bad rows to S3', async () => {
  await s3.put('mixed/rows.csv', 'id,n\n1,1\n2,2,2\n');
  const badRows = { action: 'divert', path: `s3://${s3.bucket}/rejects`, s3: access() };
  const crew = new Crew((await redis.table()).job(at('mixed/')), secrets);
  const denied = { badRows: { ...badRows, s3: { ...access(), secretAccessKeyFrom: secret('wrong') } } };
  expect(await crew.failure(denied)).toMatch(/^DivertFailed: .*SignatureDoesNotMatch/);
  expect(await crew.load({ badRows })).toMatchObject({ rowsWritten: 1, rowsRejected: 1 });
  const diverted = (await s3.readAll('rejects/')).map((text) => JSON.parse(text));
  expect(diverted).toMatchObject([{ place: 'mixed/rows.csv, line 3', record: '2,2,2' }]);
});

test('trusts a private authority, and says what is wrong with the access', async () => {
  await s3.put('safe/rows.csv', csv(1));
  const table = await redis.table();
  const crew = (settings: object, files = {}) =>
    new Crew(table.job(at('safe', { s3: { ...access(), ...settings }, ...files })), secrets);
  await crew({ endpoint: s3.httpsEndpoint, tls: { caFrom: secret('ca') } }).load();
  expect(await numbersIn(table)).toEqual([1]);
  expect(await crew({ endpoint: s3.httpsEndpoint }).failure()).toMatch(/^TlsFailed/);
  expect(await crew({ secretAccessKeyFrom: secret('wrong') }).failure()).toMatch(
    /^AuthenticationFailed: s3:\/\/exports\/safe/,
  );
  expect(await crew({ accessKeyIdFrom: undefined, secretAccessKeyFrom: undefined }).failure()).toMatch(
    /^AuthenticationFailed/,
  );
  expect(await crew({}, { path: 's3://absent/safe' }).failure()).toMatch(/^InputMissing: .*NoSuchBucket/);
});

test.for([
  ['delta', 'delta/vectors', 36_406],
  ['iceberg', 'iceberg/db/types', 4],
] as const)(
  'holds a %s table that was written elsewhere',
  { timeout: 900_000 },
  async ([format, name, rowsWritten]) => {
    const folder = join(await sparkTables(), name);
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
      const file = join(entry.parentPath, entry.name);
      if (entry.isFile()) await s3.put(`lake/${format}/${relative(folder, file)}`, readFileSync(file));
    }
    const table = await redis.table();
    const crew = new Crew(table.job({ [format]: { path: `s3://${s3.bucket}/lake/${format}`, s3: access() } }), secrets);
    expect(await crew.load()).toMatchObject({ rowsWritten });
  },
);
