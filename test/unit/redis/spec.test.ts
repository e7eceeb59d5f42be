import { describe, expect, test } from 'vitest';
import { parseFlinkDuration } from '../../../src/api/inlong.ts';
import { redisWriterTraits } from '../../../src/api/redis-writer.ts';
import { checkSpec, describeFieldError } from '../../../src/api/resources.ts';

const spark = { host: 'redis', dbTable: 't', mode: 'append', view: 'v' };
const inlong = (options: object, outside: object = {}) => ({
  view: 'v',
  inlong: { host: 'redis', format: 'csv', ...options },
  ...outside,
});
const errorsOf = (spec: object) =>
  checkSpec('RedisWriter', JSON.parse(JSON.stringify(spec))).errors?.map(describeFieldError);

function checked(spec: object) {
  expect(errorsOf(spec)).toBeUndefined();
  return checkSpec('RedisWriter', spec).spec!;
}

test('numbers and booleans may be quoted, and a checked spec is a valid one', () => {
  const options = {
    model: 'binary',
    'filter.keys.by.type': true,
    ttl: 60,
    'iterator.grouping.size': 5,
    'scan.count': 6,
    'max.pipeline.size': 7,
    timeout: 8,
    ssl: true,
  };
  const quoted = Object.fromEntries(Object.entries(options).map(([name, value]) => [name, String(value)]));
  expect(checked({ ...spark, port: '6380', dbNum: '3', options: quoted })).toEqual({
    ...spark,
    port: 6380,
    dbNum: 3,
    options,
  });
  const spec = checked(
    inlong({ connector: 'redis-inlong', port: '1', 'expire-time': 500, 'lookup.async': 'false', maxIdle: '8' }),
  );
  expect(checked(spec)).toEqual(spec);
});

describe('is refused', () => {
  test.each([
    [{ ...spark, mode: undefined }, 'spec.mode: mode is required'],
    [{ ...spark, host: undefined }, 'a server is required'],
    [{ ...spark, dbTable: undefined }, 'dbTable is required'],
    [{ ...spark, mode: 'overwrite', workers: 2 }, 'one worker'],
    [{ ...spark, mode: 'overwrite', trigger: { mode: 'once' } }, 'cannot have a trigger'],
    [{ ...spark, mode: 'overwrite', onExisting: 'merge' }, 'cannot merge'],
    [{ ...spark, overwrite: { allowEmpty: true } }, 'overwrite needs mode overwrite'],
    [{ ...spark, rowKind: { column: 'op' } }, 'rowKind needs options.key.column'],
    [{ ...spark, options: { model: 'Binary' } }, 'must be hash or binary'],
    [{ ...spark, options: { 'key.colum': 'id' } }, 'did you mean "key.column"'],
    [{ ...spark, options: { ssl: false }, tls: {} }, 'options.ssl false'],
    [{ ...spark, options: { user: 'a' }, authUser: 'a' }, 'only one of authUser, options.user'],
    [{ ...spark, sentinel: { masterName: 'm', addresses: 'a:1' } }, 'only one of host, sentinel'],
    [{ ...spark, host: undefined, sentinel: { masterName: 'm', addresses: 'a' } }, 'host1:6379,host2:6379'],
    [inlong({ 'data-type': 'BITMAP' }), 'BITMAP needs schema-mapping-mode STATIC_KV_PAIR'],
    [inlong({ 'schema-mapping-mode': 'DYNAMIC' }), 'HASH with STATIC_PREFIX_MATCH or STATIC_KV_PAIR or DYNAMIC'],
    [inlong({ 'data-type': 'ZSET' }), 'PLAIN, HASH, BITMAP, SET, LIST'],
    [inlong({ format: undefined }), 'need a format'],
    [inlong({ format: 'json', 'csv.null-literal': '-' }), 'csv.* options need format csv'],
    [inlong({ 'csv.field-delimiter': '||' }), 'one character'],
    [inlong({ expire_time: '1s' }), 'did you mean "expire-time"'],
    [inlong({ 'expire-time': '-1s' }), 'spec.inlong.expire-time: must be a whole number and a unit'],
    [inlong({ 'list.end': 'head' }), 'only for data-type LIST'],
    [inlong({ 'redis-mode': 'cluster' }), 'needs cluster-nodes'],
    [inlong({ host: undefined, 'redis-mode': 'sentinel', 'sentinels.info': 'a:1' }), 'needs inlong.master.name'],
    [inlong({ host: undefined, 'cluster-nodes': 'a:1' }), 'needs redis-mode cluster'],
    [inlong({}, { dbTable: 't' }), 'dbTable cannot be given with inlong'],
    [inlong({}, { options: { model: 'hash' } }), 'options.model cannot be given with inlong'],
    [inlong({}, { options: { 'key.column': 'k' } }), 'options.key.column cannot be given with inlong'],
    [inlong({}, { mode: 'overwrite' }), 'overwrite cannot be given with inlong'],
    [inlong({}, { host: 'redis' }), 'only one of host'],
    [inlong({ port: 1 }, { port: 1 }), 'only one of port, inlong.port'],
    [inlong({ database: 1 }, { dbNum: 1 }), 'only one of dbNum, inlong.database'],
    [inlong({ 'cluster.password': 'a' }, { authPassword: 'a' }), 'only one of authPassword'],
    [inlong({ 'expire-time': '1s' }, { options: { ttl: 1 } }), 'only one of options.ttl, inlong.expire-time'],
  ])('%j', (spec, message) => {
    expect(errorsOf(spec)).toEqual([expect.stringContaining(message)]);
  });
});

test("durations are in Flink's syntax", () => {
  expect(['0s', '1500', '2 min', '3H', '1d', '1ns'].map(parseFlinkDuration)).toEqual([
    0, 1500, 120_000, 10_800_000, 86_400_000, 1,
  ]);
});

describe('traits', () => {
  const traits = (spec: object) => JSON.stringify(redisWriterTraits(checked(spec)));

  test('are the same in every release', () => {
    expect(traits(spark)).toBe(
      '{"pace":"batch","overwrites":false,"target":[0,"t"],"key":[null],"storedForm":{"server":[null,"redis:6379"]}}',
    );
  });

  test('ignore defaults, secrets and tuning', () => {
    const options = { model: 'hash', ttl: 0, timeout: 5, 'scan.count': 5, 'filter.keys.by.type': false };
    const same = {
      port: 6379,
      dbNum: 0,
      authPassword: 'x',
      onExisting: 'merge',
      timeZone: 'UTC',
      waitReplicas: 1,
      options,
    };
    expect(traits({ ...spark, ...same })).toBe(traits(spark));
    const idle = {
      password: 'x',
      maxTotal: 9,
      'data-type': 'PLAIN',
      'csv.allow-comments': true,
      'csv.field-delimiter': ',',
    };
    expect(traits(inlong(idle))).toBe(traits(inlong({})));
  });

  test('differ for all that changes what is stored', () => {
    const variants = [
      ...[
        {},
        { host: 'b' },
        { dbNum: 1 },
        { mode: 'overwrite' },
        { onExisting: 'replace' },
        { timeZone: 'Asia/Tokyo' },
      ].map((change) => ({ ...spark, ...change })),
      ...[{ model: 'binary' }, { ttl: 1 }, { 'key.column': 'id' }].map((options) => ({ ...spark, options })),
      ...[{}, { format: 'json' }, { 'csv.null-literal': '-' }, { 'data-type': 'SET' }, { 'ignore.delete': true }].map(
        (options) => inlong(options),
      ),
    ];
    expect(new Set(variants.map(traits)).size).toBe(variants.length);
  });
});
