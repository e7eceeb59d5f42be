import { describe, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.ts';
import {
  at,
  contents,
  failureOf,
  jsonLines,
  keyCounts,
  lines,
  load,
  startWriter,
  streaming,
  timesSeen,
  useRedis,
} from './support.ts';

const redis = useRedis();
const rowKind = { column: 'op' };
const sink = (options: object, more: object = {}) => ({ inlong: { ...at(redis), ...options }, rowKind, ...more });
const hash = (mode: string) => ({ 'data-type': 'HASH', 'schema-mapping-mode': mode });
const bitmap = { 'data-type': 'BITMAP', 'schema-mapping-mode': 'STATIC_KV_PAIR' };

/** Rows as arrays, after their kind, for a schema whose columns are c1, c2 and so on. */
const changelog = (rows: unknown[][]) =>
  jsonLines(
    ...rows.map(([op, ...cells]) => ({
      op,
      ...Object.fromEntries(cells.map((cell, index) => [`c${index + 1}`, cell])),
    })),
  );
const schemaOf = (...types: string[]) =>
  ['op string', ...types.map((type, index) => `c${index + 1} ${type}`)].join(', ');

const FORMS = [
  {
    name: 'PLAIN',
    options: { format: 'csv' },
    schema: schemaOf('string', 'string', 'double', 'bigint'),
    puts: [
      ['+I', 'p1', 'pen', 4.5, 20],
      ['+I', 'p2', 'red pen', 3, null],
      ['+I', 'p3', 'ink', 1, 1],
    ],
    stored: { p1: 'pen,4.5,20', p2: '"red pen",3.0,', p3: 'ink,1.0,1' },
    changes: [
      ['-D', 'p1'],
      ['-U', 'p2', 'red pen', 3],
      ['+U', 'p2', 'cap', 2, 2],
      ['-U', 'p3'],
      ['+U', 'p4', 'ink', 1, 1],
    ],
    changed: { p2: 'cap,2.0,2', p4: 'ink,1.0,1' },
    removals: { del: 2 },
  },
  {
    name: 'HASH with STATIC_PREFIX_MATCH',
    options: { 'data-type': 'HASH', format: 'json' },
    schema: schemaOf('string', 'string', 'double'),
    puts: [
      ['+I', 'p', 'pen', 4.5],
      ['+I', 'p', 'ink', 1],
      ['+I', 'p', 'cap', null],
    ],
    stored: { p: { pen: '{"c3":4.5}', ink: '{"c3":1.0}', cap: '{"c3":null}' } },
    changes: [
      ['-D', 'p', 'pen'],
      ['-U', 'p', 'ink', 1],
      ['+U', 'p', 'ink', 2],
      ['-U', 'p', 'cap'],
      ['+U', 'p', 'lid', 3],
    ],
    changed: { p: { ink: '{"c3":2.0}', lid: '{"c3":3.0}' } },
    removals: { hdel: 2 },
  },
  {
    name: 'HASH with STATIC_KV_PAIR',
    options: { ...hash('STATIC_KV_PAIR'), format: 'csv' },
    schema: schemaOf('string', 'string', 'string', 'string', 'string'),
    puts: [
      ['+I', 'u', 'city', 'New York', 'age', '31'],
      ['+I', 'u', 'a', '1', 'b', '2'],
      ['+I', 'u', 'kept', '', 'none', null],
    ],
    stored: { u: { city: 'New York', age: '31', a: '1', b: '2', kept: '' } },
    changes: [
      ['-D', 'u', 'a', null, 'b', null],
      ['-U', 'u', 'city', 'New York', 'age', '31'],
      ['+U', 'u', 'age', '32', 'town', 'Oslo'],
    ],
    changed: { u: { age: '32', town: 'Oslo', kept: '' } },
    removals: { hdel: 2 },
  },
  {
    name: 'HASH with DYNAMIC',
    options: hash('DYNAMIC'),
    schema: schemaOf('string', 'map<string,string>'),
    puts: [
      ['+I', 'u', { city: 'Oslo', 'a"\n': '\\é' }],
      ['+I', 'u', { x: '1', y: '2' }],
      ['+I', 'u', { kept: 'null', none: null }],
    ],
    stored: { u: { city: 'Oslo', 'a"\n': '\\é', x: '1', y: '2', kept: 'null' } },
    changes: [
      ['-D', 'u', { city: null, 'a"\n': null }],
      ['-U', 'u', { x: '1', y: '2' }],
      ['+U', 'u', { y: '3', z: '4' }],
    ],
    changed: { u: { y: '3', z: '4', kept: 'null' } },
    removals: { hdel: 2 },
  },
  {
    name: 'BITMAP',
    options: bitmap,
    schema: schemaOf('string', 'bigint', 'boolean', 'bigint', 'boolean'),
    puts: [
      ['+I', 'd', 3, true, 9, false],
      ['+I', 'd', 1, true, 2, true],
      ['+I', 'd', 7, true, 99, null],
    ],
    stored: { d: '\x71\x00' },
    changes: [
      ['-D', 'd', 1, null, 2, null],
      ['-U', 'd', 3, true, 9, false],
      ['+U', 'd', 4, true, 9, true],
    ],
    changed: { d: '\x09\x40' },
    removals: { setbit: 10 },
  },
  {
    name: 'SET with a format',
    options: { 'data-type': 'SET', format: 'csv' },
    schema: schemaOf('string', 'string', 'int'),
    puts: [
      ['+I', 's', 'a b', 1],
      ['+I', 's', 'c', 2],
      ['+I', 's', 'c', 2],
      ['+I', 's', '', 3],
    ],
    stored: { s: ['"a b",1', ',3', 'c,2'] },
    changes: [
      ['-D', 's', 'a b', 1],
      ['-U', 's', 'c', 2],
      ['+U', 's', 'd', 2],
      ['-U', 's', '', 3],
      ['+U', 's', null, 3],
    ],
    changed: { s: [',3', 'd,2'] },
    removals: { srem: 2 },
  },
  {
    name: 'SET without one',
    options: { 'data-type': 'SET' },
    schema: schemaOf('string', 'string', 'string'),
    puts: [
      ['+I', 's', 'a b', 'c'],
      ['+I', 's', 'd', null],
      ['+I', 's', 'e', 'e'],
    ],
    stored: { s: ['a b', 'c', 'd', 'e'] },
    changes: [
      ['-D', 's', 'd'],
      ['-U', 's', 'a b', 'c'],
      ['+U', 's', 'c', 'f'],
    ],
    changed: { s: ['c', 'e', 'f'] },
    removals: { srem: 2 },
  },
  {
    name: 'LIST at the tail',
    options: { 'data-type': 'LIST', 'ignore.delete': 'true' },
    schema: schemaOf('string', 'string'),
    puts: [
      ['+I', 'l', 'a'],
      ['+I', 'l', 'b'],
      ['+I', 'l', 'a'],
    ],
    stored: { l: ['a', 'b', 'a'] },
    changes: [
      ['-D', 'l', 'a'],
      ['-U', 'l', 'b'],
      ['+U', 'l', 'c'],
    ],
    changed: { l: ['a', 'b', 'a', 'c'] },
    removals: {},
  },
];

// A replay would show in the LIST, and in the counts of commands.
test.each(FORMS)('$name streams, expires, resumes from its checkpoint, and applies changes', async (form) => {
  const spec = sink({ ...form.options, 'expire-time': '900500' }, streaming);
  const first = startWriter(spec, { '1.jsonl': changelog(form.puts) }, { schema: form.schema });
  await eventually(async () => expect(await contents(redis), first.stderr()).toEqual(form.stored));
  expect((await first.stop()).status).toMatchObject({ rowsWritten: form.puts.length });

  const second = startWriter(
    spec,
    { '2.jsonl': changelog(form.changes) },
    { schema: form.schema, folder: first.folder },
  );
  await eventually(async () => expect(await contents(redis), second.stderr()).toEqual(form.changed));
  expect((await second.stop()).status).toMatchObject({
    rowsRead: form.puts.length + form.changes.length,
    rowsRejected: 0,
  });
  expect(await contents(redis)).toEqual(form.changed);
  for (const [command, times] of Object.entries({ del: 0, ...form.removals })) {
    expect(await timesSeen(redis, command), command).toBe(times);
  }
  for (const key of Object.keys(form.changed)) {
    expect(Number(await redis.cli('PTTL', key))).toSatisfy((ttl: number) => ttl > 700_000 && ttl <= 900_500);
  }
});

describe('deletes', () => {
  const files = {
    'a.csv': lines('op,k,f,v', '+I,a,x,1', '+I,a,y,2', '+I,b,x,1', '+I,b,y,2', '-D,a,,', '-U,b,x,1', '+U,c,x,1'),
  };

  test('delete: key removes the whole key, as InLong does, but not for an update', async () => {
    await load(sink(hash('STATIC_KV_PAIR'), { rowKind: { ...rowKind, delete: 'key' } }), files);
    expect(await contents(redis)).toEqual({ b: { y: '2' }, c: { x: '1' } });
    expect(await keyCounts(redis)).toMatchObject({ expiring: 0 });
  });

  test('ignore.delete drops them, and counts them as filtered', async () => {
    const status = await load(sink({ ...hash('STATIC_KV_PAIR'), 'ignore.delete': true }), files);
    expect(status).toMatchObject({ rowsWritten: 5, rowsFiltered: 2 });
    expect(await contents(redis)).toEqual({ a: { x: '1', y: '2' }, b: { x: '1', y: '2' }, c: { x: '1' } });
  });

  test('may come as JSON that has nothing but keys, which is too little for any other row', async () => {
    await redis.cli('MSET', 'a', '1', 'b', '2');
    await load(sink({ format: 'csv' }), { 'a.jsonl': jsonLines({ op: 'd', k: 'a' }) });
    const mixed = { 'a.jsonl': jsonLines({ op: 'd', k: 'b' }, { op: 'c', k: 'c' }) };
    expect(await failureOf(sink({ format: 'csv' }), mixed)).toContain('takes a key and then at least one value');
    expect(await contents(redis)).toEqual({ b: '2' });
  });

  test('a LIST, here growing at its head, takes none', async () => {
    const spec = sink({ 'data-type': 'LIST', 'list.end': 'head', format: 'json' }, { badRows: { action: 'skip' } });
    const status = await load(spec, { 'a.csv': lines('op,k,v', '+I,l,1', '-D,l,1', '+I,l,2') });
    expect(status.badRowSamples).toEqual([expect.stringMatching(/a\.csv.*3.*a LIST takes no deletes/)]);
    expect(await contents(redis)).toEqual({ l: ['{"v":"2"}', '{"v":"1"}'] });
  });
});

test('wrong column types are refused before the first write', async () => {
  const failure = await failureOf(sink(bitmap), { 'a.csv': lines('op,k,offset,bit', '+I,a,1,true') });
  expect(failure).toContain(`column 2 ("offset") is string, but for BITMAP with STATIC_KV_PAIR it must be a bigint`);
  expect(await contents(redis)).toEqual({});
});

test('the pool sizes and sink.batch-size do not slow a backlog', async () => {
  const hints = { 'sink.batch-size': '1', 'sink.flush-interval': '1h', maxIdle: '8', minIdle: '1', maxTotal: '2' };
  const rows = Array.from({ length: 20_000 }, (_, index) => `+I,k${index},v`);
  await load(sink({ format: 'csv', ...hints }), { 'a.csv': lines('op,k,v', ...rows) });
  expect((await keyCounts(redis)).keys).toBe(20_000);
  expect(Number(/total_reads_processed:(\d+)/.exec(await redis.cli('INFO', 'stats'))![1])).toBeLessThan(2000);
});
