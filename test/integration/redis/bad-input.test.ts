import { expect, test } from 'vitest';
import { startRedis } from '../../servers/redis.ts';
import {
  at,
  contents,
  csv,
  failureOf,
  forTest,
  jsonLines,
  lines,
  load,
  runWriter,
  table,
  useRedis,
} from './support.ts';

const redis = useRedis();
const skip = { badRows: { action: 'skip' } };
const sample = (line: number, text: string) => expect.stringMatching(new RegExp(`a\\.\\w+\\D+${line}\\b.*${text}`));

test('a key of another type is a bad row, and keeps its value and its expiry', async () => {
  await redis.cli('SET', 't:2', 'lasts');
  await redis.cli('SET', 't:3', 'expires', 'EX', 90_000);
  const files = { 'a.csv': csv('id,v', 400, (row) => `${row === 399 ? 2 : row},x`) };
  const spec = { ...at(redis), ...table({ ttl: 900 }) };
  const status = await load({ ...spec, ...skip }, files);
  expect(status).toMatchObject({ rowsRead: 400, rowsWritten: 397, rowsRejected: 3 });
  expect(status.badRowSamples).toEqual([4, 5, 401].map((line) => sample(line, 'WRONGTYPE')));
  expect(await failureOf(spec, files)).toEqual(sample(4, 'WRONGTYPE'));
  expect(await contents(redis)).toMatchObject({ 't:2': 'lasts', 't:3': 'expires', 't:4': { v: 'x' } });
  expect(await redis.cli('TTL', 't:2')).toBe('-1');
  expect(Number(await redis.cli('TTL', 't:3'))).toBeGreaterThan(80_000);
});

test('a null key and a row with nothing to store are bad rows, and replace nothing', async () => {
  await redis.cli('HSET', 't:2', 'v', 'kept');
  const spec = { ...at(redis), ...table(), ...skip, onExisting: 'replace' };
  const status = await load(spec, { 'a.csv': lines('id,v', ',x', '2,', '"",empty key') });
  expect(status).toMatchObject({
    rowsWritten: 1,
    badRowSamples: [sample(2, 'id.*key is null'), sample(3, 'nothing to store')],
  });
  expect(await contents(redis)).toEqual({ 't:2': { v: 'kept' }, 't:': { v: 'empty key' } });
});

test('a null field name is a bad row, none of which is stored', async () => {
  const inlong = { ...at(redis), 'data-type': 'HASH', 'schema-mapping-mode': 'STATIC_KV_PAIR' };
  const status = await load({ inlong, ...skip }, { 'a.csv': lines('k,f1,v1,f2,v2', 'a,x,1,,2', 'b,x,1,y,2') });
  expect(status).toMatchObject({ rowsWritten: 1, badRowSamples: [sample(2, 'f2.*field name is null')] });
  expect(await contents(redis)).toEqual({ b: { x: '1', y: '2' } });
});

test.each([
  ['tells its limit', []],
  ['keeps its settings to itself', ['--rename-command', 'CONFIG', '']],
])('an oversized value or bit offset costs only its own row, on a server that %s', async (_, args) => {
  const server = await forTest(startRedis({ args: ['--proto-max-bulk-len', '2mb', ...args] }));
  const limit = 2 ** 21;
  const rows = [1, limit + 1, limit, limit + 9, 1].map((size, id) => ({ id, v: 'x'.repeat(size) }));
  expect(await load({ ...at(server), ...table(), ...skip }, { 'a.jsonl': jsonLines(...rows) })).toMatchObject({
    rowsWritten: 3,
    badRowSamples: [sample(2, `${limit + 1} bytes`), sample(4, 'proto-max-bulk-len')],
  });
  expect(await server.cli('HSTRLEN', 't:2', 'v')).toBe(String(limit));

  const inlong = { ...at(server), 'data-type': 'BITMAP', 'schema-mapping-mode': 'STATIC_KV_PAIR' };
  const offsets = [-1, 2 ** 32, 2 ** 32 - 1, 5];
  const bits = { 'a.csv': csv('k,at,bit', 4, (row) => `bits,${offsets[row]},true`) };
  expect(await load({ inlong, ...skip }, bits, { schema: 'k string, at bigint, bit boolean' })).toMatchObject({
    rowsWritten: 1,
    badRowSamples: [sample(2, 'at.*outside 0 to 4294967295'), sample(3, 'outside'), sample(4, 'proto-max-bulk-len')],
  });
  expect(await server.cli('GET', 'bits')).toBe('\x04');
});

test('an overwrite finds an oversized value before it writes', async () => {
  const server = await forTest(startRedis({ args: ['--proto-max-bulk-len', '1mb'] }));
  const files = { 'a.csv': lines('id,v', '1,x', `2,${'x'.repeat(2 ** 20 + 1)}`) };
  expect(await failureOf({ ...at(server), ...table(), mode: 'overwrite' }, files)).toEqual(
    sample(3, 'v.*proto-max-bulk-len'),
  );
  expect(await contents(server)).toEqual({});
});

test.each([{}, { ttl: 900 }])('a full Redis fails the run, whatever badRows says, with %j', async (options) => {
  const server = await forTest(startRedis({ args: ['--maxmemory', '4mb'] }));
  const files = { 'a.csv': csv('id,v', 100_000, (id) => `${id},${'x'.repeat(50)}`) };
  const { code, failure, status } = await runWriter({ ...at(server), ...table(options), ...skip }, files);
  expect([code, failure]).toEqual([1, expect.stringMatching(/RedisOutOfMemory.*OOM command not allowed/)]);
  expect(status.rowsRejected).toBe(0);
  expect(status.rowsWritten).toBeLessThanOrEqual(Number(await server.cli('DBSIZE')));
});
