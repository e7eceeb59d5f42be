import { expect, test } from 'vitest';
import { checkSpec } from '../../../src/api/resources.ts';
import { constantColumn, NULL, RowKind, sequence, textColumn } from '../../../src/columns/batch.ts';
import { type ColumnType, STRING } from '../../../src/columns/types.ts';
import { EncodedRows } from '../../../src/engine/contracts/encoded-batch.ts';
import { createRedisSink } from '../../../src/connectors/redis/sink/index.ts';

const sinkOf = (spec: object) =>
  createRedisSink(checkSpec('RedisWriter', { host: 'redis', view: 'v', ...spec }).spec!, undefined!, () => {});
const fieldsOf = (types: ColumnType[]) => types.map((type, index) => ({ name: `c${index + 1}`, type }));
const LONG: ColumnType = { kind: 'long' };
const mapOf = (key: ColumnType, value: ColumnType): ColumnType => ({ kind: 'map', key, value });
const hash = (mode: string) => ({ 'data-type': 'HASH', 'schema-mapping-mode': mode });

test('a row is described as lines that redis-cli takes', () => {
  const columns = fieldsOf([STRING, STRING, STRING, STRING]).map((field, index) =>
    constantColumn(field, ['7', 'é "x"\n\x1b', '', 'ab'][index], 1),
  );
  columns[3].bytes[0] = 0xff;
  const plan = sinkOf({ dbTable: 't', mode: 'overwrite', options: { 'key.column': 'c1', ttl: 60 } }).plan(columns);
  const into = new EncodedRows();
  plan.encode({ rowCount: 1, columns, records: sequence(1) }, undefined, into);
  expect(plan.describe(into.batch(), 0)).toEqual([
    'DEL t:7',
    'HSET t:7 c2 "é \\"x\\"\\n\\x1b" c3 "" c4 "\\xffb"',
    'EXPIRE t:7 60',
  ]);
});

test('two columns of one name cannot go into a hash', () => {
  const field = { name: 'a', type: STRING };
  expect(() => sinkOf({ dbTable: 't', mode: 'append' }).plan([field, field])).toThrow('two columns are named "a"');
});

test.each([
  [{ format: 'csv' }, [LONG, STRING], 'column 1 ("c1") is bigint'],

  [{ format: 'csv' }, [STRING, mapOf(STRING, STRING)], 'for the csv format'],
  [{ format: 'json' }, [STRING, { kind: 'array', element: mapOf(LONG, STRING) }], 'for the json format'],
  [{ 'data-type': 'HASH', format: 'csv' }, [STRING, LONG, STRING], "a field's name"],
  [hash('STATIC_KV_PAIR'), [STRING, STRING, STRING, STRING], 'has 4 columns'],
  [hash('STATIC_KV_PAIR'), [STRING, STRING, STRING, STRING, LONG], 'column 5'],
  [hash('DYNAMIC'), [STRING, mapOf(STRING, LONG)], 'map<string,string>'],
  [hash('DYNAMIC'), [STRING, mapOf(STRING, STRING), STRING], 'a key and then one map'],
  [{ 'data-type': 'BITMAP', 'schema-mapping-mode': 'STATIC_KV_PAIR' }, [STRING, LONG, LONG], 'a boolean'],
  [{ 'data-type': 'SET' }, [STRING, mapOf(STRING, STRING)], 'unless there is a format'],
])('%j refuses the columns %j', (inlong, types, message) => {
  expect(() => sinkOf({ inlong }).plan(fieldsOf(types as ColumnType[]))).toThrow(message);
});

function commandsOf(options: object, cells: Record<string, string | null>, types: Record<string, ColumnType> = {}) {
  const columns = Object.entries(cells).map(([name, text]) =>
    constantColumn({ name, type: types[name] ?? STRING }, text, 1),
  );
  const plan = sinkOf({
    dbTable: 't',
    mode: 'append',
    timeZone: 'Europe/Oslo',
    options: { 'key.column': 'id', ...options },
  }).plan(columns);
  const into = new EncodedRows();
  plan.encode({ rowCount: 1, columns, records: sequence(1) }, undefined, into);
  return into.rejected.at(0)?.reason ?? plan.describe(into.batch(), 0).join('; ');
}

test.each([
  [{ 'ttl.column': 'e' }, '60', 'HSET t:1 v x; EXPIRE t:1 60'],
  [{ 'ttl.column': 'e' }, ' 1.5 ', 'HSET t:1 v x; PEXPIRE t:1 1500'],
  [{ 'ttl.column': 'e' }, null, 'HSET t:1 v x; PERSIST t:1'],
  [{ 'ttl.column': 'e', ttl: 9 }, null, 'HSET t:1 v x; EXPIRE t:1 9'],
  [{ 'ttl.column': 'e' }, '-1', 'the TTL is negative'],
  [{ 'ttl.column': 'e', model: 'string' }, '60.0', 'SET t:1 "{\\"id\\":\\"1\\",\\"v\\":\\"x\\"}" EX 60'],
  [{ 'expireAt.column': 'e' }, '2100-01-01 01:00:00.25', 'HSET t:1 v x; PEXPIREAT t:1 4102444800250'],
  [{ 'expireAt.column': 'e' }, '2100-01-01', 'HSET t:1 v x; PEXPIREAT t:1 4102441200000'],
  [{ 'expireAt.column': 'e' }, '1969-01-01T00:00:00Z', 'DEL t:1'],
  [{ 'expireAt.column': 'e' }, '4102444800', expect.stringContaining('is not a timestamp')],
])('%j with %j gives %s', (options, e, commands) => {
  expect(commandsOf(options, { id: '1', v: 'x', e })).toEqual(commands);
});

test('the binary model stores a row as if it had no TTL column', () => {
  expect(commandsOf({ model: 'binary', 'ttl.column': 'e' }, { id: '1', e: '9', v: 'x' })).toBe(
    commandsOf({ model: 'binary', ttl: 9 }, { id: '1', v: 'x' }),
  );
});

test.each(['0x10', '1,5', '', '1.2.3', '-', '1e999'])('the score %j is a bad row', (s) => {
  const zset = { model: 'zset', 'value.column': 'id', 'score.column': 's' };
  expect(commandsOf(zset, { id: '1', s })).toMatch(/^the score is (not a number|too large)/);
});

test.each([
  [{ 'expireAt.column': 'e' }, LONG, 'options.expireAt.column: "e" is of type bigint; it must be a timestamp'],
  [{ 'ttl.column': 'e' }, { kind: 'date' }, 'options.ttl.column: "e" is of type date'],
  [{ model: 'zset', 'value.column': 'id', 'score.column': 'e' }, { kind: 'boolean' }, 'options.score.column: "e"'],
])('%j refuses a column of %j', (options, type, message) => {
  expect(() => commandsOf(options, { id: '1', e: null }, { e: type as ColumnType })).toThrow(message);
});

test('an update that leaves no value removes the fields', () => {
  const field = { name: 'v', type: STRING };
  const columns = [textColumn('id', ['7', '7']), { ...constantColumn(field, 'a', 2), starts: Int32Array.of(0, NULL) }];
  const plan = sinkOf({ dbTable: 't', mode: 'append', options: { 'key.column': 'id' } }).plan(columns);
  const into = new EncodedRows();
  const kinds = Uint8Array.of(RowKind.updateBefore, RowKind.updateAfter);
  plan.encode({ rowCount: 2, columns, records: sequence(2), kinds }, undefined, into);
  expect([plan.describe(into.batch(), 0), into.rejected]).toEqual([['HDEL t:7 v'], []]);
});
