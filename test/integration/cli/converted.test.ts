// From an upstream job to stored rows, by the commands that the manual gives.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { startRedis } from '../../servers/redis.ts';
import { sharedHBase } from '../../servers/shared.ts';
import { runCli } from '../../support/cli.ts';
import { type Files, tempFolder, writeFiles } from '../../support/folders.ts';
import { SAMPLE_VARIABLES, SAMPLES } from '../../unit/cli/support.ts';

const [redis, hbase] = await Promise.all([startRedis({ password: '007' }), sharedHBase()]);
afterAll(() => Promise.all([redis.stop(), hbase.close()]));

const quorum = `${hbase.connection['hbase.zookeeper.quorum']}:${hbase.connection['hbase.zookeeper.property.clientPort']}`;
const VARIABLES = {
  ...SAMPLE_VARIABLES,
  'shop.redis.host': redis.host,
  'shop.redis.port': redis.port,
  'shop.zookeeper': quorum,
  'shop.znode': hbase.connection['zookeeper.znode.parent'],
};

async function convertAndRun(sample: string, files: Files, ...flags: string[]) {
  const cwd = tempFolder(files);
  const variables = Object.entries(VARIABLES).map(([name, value]) => `--var=${name}=${value}`);
  const converted = await runCli(['convert', join(SAMPLES, sample), '--secrets=secrets.yaml', ...variables, ...flags], {
    cwd,
  });
  expect(converted.code, converted.stderr).toBe(0);
  expect(statSync(join(cwd, 'secrets.yaml')).mode & 0o777).toBe(0o600);
  writeFiles(cwd, { 'job.yaml': converted.stdout });
  const ran = await runCli(['run', '-f', '.'], { cwd });
  expect(ran.code, ran.stderr).toBe(0);
}

const hash = async (key: string, db = '0') => (await redis.cli('-n', db, 'hgetall', key)).split('\n');

test('a lone Redis actor', async () => {
  await convertAndRun('redis-actor.yaml', { 'rows.csv': 'sku,title\n001,pen\n' }, '--input=rows.csv');
  expect(await hash('products:001', '4')).toEqual(['title', 'pen']);
});

test('a pipeline that joins a CSV, bound by position, with fixed-width records', async () => {
  const files = {
    'exports/today/products.csv': 'other,names,here\np01,"a \\"fine\\" pen",1.5\np02,ink,2\np03,it\'s gone,9\n',
    'exports/today/makers.dat': 'HDR      p02\np01  1999Acme \n',
  };
  await convertAndRun('shop.yaml', files, '--var=redis.password=007');
  expect(await Promise.all(['p01', 'p02', 'p03'].map((sku) => hash(`products:${sku}`)))).toEqual([
    ['label', 'a "fine" pen (Acme )', 'pair', '3.00'],
    ['label', 'ink (unknown)', 'pair', '4.00'],
    [''],
  ]);
});

test("InLong's five forms", async () => {
  await convertAndRun('inlong-tables.sql', {
    'plain.csv': 'id,title,price\nplain,red pen,3\n',
    'prefixed.csv': 'id,shop,price,units\nprefixed,north,4.5,20\n',
    'pairs.csv': 'id,name,value\npairs,town,Oslo\n',
    'dynamic.csv': 'id,attributes\ndynamic,"{""size"":""L""}"\n',
    'bits.csv': 'id,day_1,open_1\nbits,3,true\n',
  });
  expect([await redis.cli('get', 'plain'), await redis.cli('getbit', 'bits', '3')]).toEqual(['"red pen",3.0', '1']);
  expect(Number(await redis.cli('ttl', 'plain'))).toBeGreaterThan(3000);
  expect(await Promise.all(['prefixed', 'pairs', 'dynamic'].map((key) => hash(key)))).toEqual([
    ['north', '4.5,20'],
    ['town', 'Oslo'],
    ['size', 'L'],
  ]);
});

test('a Flink script with a computed column, a view and an aggregation', async () => {
  await convertAndRun('orders.sql', { 'exports/orders/part-0': '1;Oslo;10\n2;Oslo;12.25\n3;Oslo;1\n' });
  expect(await redis.cli('get', 'town:Oslo')).toBe('{"orders":2,"worth":44.5}');
});

test('an XML pipeline that adds up a stream into HBase', async () => {
  await hbase.createTable('shop:stock', ['count']);
  await convertAndRun('shop.xml', { 'exports/stock/monday': 'SKUUNIT\np01   2\np01  40\n' });
  expect(await hbase.rows('shop:stock')).toEqual({ p01: { 'count:units': '42' } });
});

test('a lone HBase actor, whose site files come from a ConfigMap as they would in a pod', async () => {
  await hbase.createTable('shop:products', ['text', 'money']);
  const site = (settings: object) =>
    `<configuration>${Object.entries(settings)
      .map(([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`)
      .join('')}</configuration>`;
  const data = { 'core-site.xml': site({}), 'hbase-site.xml': site(hbase.connection) };
  const configMap = JSON.stringify({ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'hbase-site' }, data });
  const cwd = tempFolder({ 'site.json': configMap, 'rows.csv': 'sku,title,price\n001,pen,1.50\n' });
  const { stdout } = await runCli(['convert', join(SAMPLES, 'hbase-actor.xml'), '--input=rows.csv'], { cwd });
  // The sample's test.waittimeMS could run out on a busy machine.
  const input = stdout.replace(/.*waittimeMS.*\n/, '').replace('processingTime', 'once');
  expect(await runCli(['run', '-f', '-', 'site.json'], { cwd, input })).toMatchObject({ code: 0 });
  expect(await hbase.rows('shop:products')).toEqual({ '001 pen': { 'text:title': 'pen', 'money:price': '1.50' } });
});
