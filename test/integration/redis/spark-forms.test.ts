import { describe, expect, onTestFinished, test } from 'vitest';
import { startRedisProxy } from '../../servers/redis-proxy.ts';
import {
  at,
  contents,
  csv,
  failureOf,
  jsonLines,
  keyCounts,
  lines,
  load,
  table,
  timesSeen,
  useRedis,
} from './support.ts';

const redis = useRedis();
const ttlOf = async (key: string) => Number(await redis.cli('TTL', key));

describe('append', () => {
  const files = { 'a.csv': lines('id,name,city', '1,Ann,', '2,,Oslo', '2,Bo,""') };

  test('merges fields and keeps an expiry, as Spark does', async () => {
    await redis.cli('HSET', 't:1', 'name', 'old', 'city', 'Rome', 'other', 'x');
    await redis.cli('EXPIRE', 't:1', 5000);
    expect(await load({ ...at(redis), ...table() }, files)).toMatchObject({ rowsRead: 3, rowsWritten: 3 });
    expect(await contents(redis)).toEqual({
      't:1': { name: 'Ann', city: 'Rome', other: 'x' },
      't:2': { name: 'Bo', city: '' },
    });
    expect(await ttlOf('t:1')).toBeGreaterThan(4000);
    expect(await ttlOf('t:2')).toBe(-1);
  });

  test('replaces under onExisting, whatever the key held, and sets the ttl', async () => {
    await redis.cli('HSET', 't:1', 'other', 'x');
    await redis.cli('SET', 't:2', 'a string');
    await load({ ...at(redis), ...table({ ttl: 900 }), onExisting: 'replace' }, files);
    expect(await contents(redis)).toEqual({ 't:1': { name: 'Ann' }, 't:2': { name: 'Bo', city: '' } });
    expect(await ttlOf('t:1')).toSatisfy((ttl: number) => ttl > 600 && ttl <= 900);
  });

  test('makes keys of 32 hex digits in dbNum where there is no key.column', async () => {
    await load({ ...at(redis), dbTable: 'é t', dbNum: 7, mode: 'append' }, files);
    const stored = await contents(redis, { db: 7 });
    expect(Object.keys(stored)).toEqual(Array(3).fill(expect.stringMatching(/^é t:[0-9a-f]{32}$/)));
    expect(Object.values(stored)).toContainEqual({ id: '1', name: 'Ann' });
  });

  test('stores bytes raw and nested values as JSON, which the binary model refuses before it writes', async () => {
    const rows = { 'a.jsonl': jsonLines({ id: 7, raw: '/wANCg==', tags: ['a', null], at: { x: 1 } }) };
    const schema = 'id double, raw binary, tags array<string>, at struct<x:double>';
    expect(await failureOf({ ...at(redis), ...table({ model: 'binary' }) }, rows, { schema })).toMatch(
      /options\.model: binary cannot store "tags" \(array<string>\)/,
    );
    await load({ ...at(redis), ...table() }, rows, { schema });
    expect(await contents(redis, { latin1: true })).toEqual({
      't:7.0': { raw: '\xff\0\r\n', tags: '["a",null]', at: '{"x":1.0}' },
    });
  });

  test('refuses a column _id that a Spark reader would never see', async () => {
    expect(await failureOf({ ...at(redis), dbTable: 't', mode: 'append' }, { 'a.csv': '_id,a\n1,2\n' })).toContain(
      '"_id"',
    );
  });
});

describe('row kinds', () => {
  const changes = (...rows: string[]) => ({ 'a.csv': lines('op,id,a,b', ...rows) });
  const rowKind = { column: 'op' };

  test("a delete removes the row's own fields, in every spelling and in order", async () => {
    await redis.cli('HSET', 't:shared', 'a', '1', 'b', '1', 'other', 'x');
    await redis.cli('HSET', 't:B', 'a', 'old', 'b', 'old');
    const rows = [
      '+I,A,1,1',
      '-D,A,,',
      'd,B,,',
      'c,B,2,',
      'r,C,3,3',
      'u,C,4,4',
      'insert,D,5,5',
      'delete,D,,',
      '-D,shared,,',
    ];
    expect(await load({ ...at(redis), ...table(), rowKind }, changes(...rows))).toMatchObject({ rowsWritten: 9 });
    expect(await contents(redis)).toEqual({ 't:B': { a: '2' }, 't:C': { a: '4', b: '4' }, 't:shared': { other: 'x' } });
  });

  test('delete: key removes the whole key', async () => {
    await redis.cli('HSET', 't:shared', 'other', 'x');
    await load({ ...at(redis), ...table(), rowKind: { ...rowKind, delete: 'key' } }, changes('-D,shared,,'));
    expect(await contents(redis)).toEqual({});
  });

  test('an update clears the key or field that it leaves, and nothing else', async () => {
    const rows = [
      '+I,A,1,1',
      '+I,B,2,2',
      '+I,C,3,3',
      '-U,A,1,1',
      '+U,Z,1,1',
      '-U,B,2,2',
      '+U,B,9,',
      '-U,C,3,3',
      '+U,C,4,4',
    ];
    const status = await load({ ...at(redis), ...table({ ttl: 900 }), rowKind }, changes(...rows));
    expect(status).toMatchObject({ rowsWritten: 9, rowsFiltered: 0 });
    expect(await contents(redis)).toEqual({ 't:Z': { a: '1', b: '1' }, 't:B': { a: '9' }, 't:C': { a: '4', b: '4' } });
    expect(await timesSeen(redis, 'hdel')).toBe(2);
  });

  test('the binary model deletes the key, and updates it in place', async () => {
    const rows = ['+I,A,1,1', '+I,B,2,2', '-D,A,,', '-U,B,2,2', '+U,B,3,3'];
    await load({ ...at(redis), ...table({ model: 'binary', ttl: 900 }), rowKind }, changes(...rows));
    expect(await contents(redis, { latin1: true })).toEqual({ 't:B': expect.stringMatching(/t\0.Bt\0.3t\0.3$/) });
    expect(await timesSeen(redis, 'del')).toBe(1);
    expect(await keyCounts(redis)).toEqual({ keys: 1, expiring: 1 });
  });
});

describe('sizes', () => {
  /** The most HSETs that went out with no reply in between. */
  async function longestPipeline(options: object) {
    const proxy = await startRedisProxy(redis.port);
    onTestFinished(proxy.close);
    let [unanswered, longest] = ['', 0];
    proxy.onRequest = (chunk, { server }) => {
      unanswered += chunk.toString();
      longest = Math.max(longest, unanswered.split('HSET').length - 1);
      server.write(chunk);
    };
    proxy.onReply = (chunk, { client }) => ((unanswered = ''), client.write(chunk));
    await load({ ...at(proxy), ...table(options) }, { 'a.csv': csv('id,v', 200, (id) => `${id},x`) });
    expect((await keyCounts(redis)).keys).toBe(200);
    return longest;
  }

  test.each([
    [{}, 200],
    [{ 'max.pipeline.size': 7 }, 7],
    [{ 'iterator.grouping.size': 11, 'max.pipeline.size': 50 }, 11],
    [{ 'max.pipeline.size': 1, ttl: 900 }, 1],
  ])('%j sends at most %i rows at a time', async (options, rows) => {
    expect(await longestPipeline(options)).toBe(rows);
  });

  test('maxRowsPerSecond spreads a load', async () => {
    const started = performance.now();
    await load({ ...at(redis), ...table(), maxRowsPerSecond: 1000 }, { 'a.csv': csv('id,v', 2500, (id) => `${id},x`) });
    expect(performance.now() - started).toBeGreaterThan(2000);
    expect((await keyCounts(redis)).keys).toBe(2500);
  });
});
