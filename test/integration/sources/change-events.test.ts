// Change events in the shapes that debezium.test.ts sees from PostgreSQL, through each form and each kind of SQL.
import * as fc from 'fast-check';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { loadFolder } from '../../support/in-process.ts';
import { useRedisStore } from './stores.ts';
import { Crew, ONCE, startRun, uniqueName } from './support.ts';

const store = useRedisStore();
let redis: Redis;
beforeAll(() => void (redis = new Redis(store.server().port, store.server().host)));
beforeEach(async () => void (await redis.flushall()));
afterAll(() => redis?.disconnect());

const UNCHANGED = '__debezium_unavailable_value';
const change = (op: string, before: object | null, after: object | null) => ({
  before,
  after,
  op,
  source: { connector: 'postgresql' },
});
const c = (after: object) => change('c', null, after);
const u = (after: object, before: object | null = null) => change('u', before, after);
const d = (before: object) => change('d', before, null);

/** A stream of events that have no key. */
async function streamOf(events: object[], settings: object = {}) {
  const key = uniqueName();
  for (const event of events) await redis.xadd(key, '*', 'value', JSON.stringify(event));
  const { host, port } = store.server();
  return { host, port, key, field: 'value', format: 'debezium-json', primaryKey: 'id', ...settings };
}

/** Bad rows are skipped, to show that a stop is not one. */
async function load(events: object[], { settings, key = 'id', stored = {}, writer, ...view }: any = {}) {
  const table = await store.table([], key);
  const job = table.job({ redisStream: await streamOf(events, settings), ...view }, writer);
  for (const [id, fields] of Object.entries<object>(stored)) await redis.hset(`${job.spec.dbTable}:${id}`, fields);
  const result = await new Crew(job).start({ ...ONCE, badRows: { action: 'skip' } }).done;
  const warnings = result.warnings?.map(({ reason }) => reason) ?? [];
  return { ...result, warnings, rows: result.state === 'Complete' ? await table.rows() : {} };
}

async function rowsOf(events: object[], options?: object) {
  const { state, message, rowsRejected, badRowSamples, rows } = await load(events, options);
  expect([state, rowsRejected], message ?? badRowSamples?.join()).toEqual(['Complete', 0]);
  return rows;
}

async function stops(events: object[], options: object, cause: string) {
  const result = await load(events, options);
  expect(result).toMatchObject({ state: 'Failed', reason: 'IncompleteChangeEvent', rowsRejected: 0 });
  expect(result.message).toContain(cause);
  expect(result.message).toContain('REPLICA IDENTITY FULL');
}

const inlong = (options: object) => ({ inlong: options, dbTable: undefined, options: undefined, mode: undefined });

describe('an unchanged large value', () => {
  const events = [c({ id: 1, bio: 'long', n: 1 }), u({ id: 1, bio: UNCHANGED, n: 2 })];

  test.for([
    [undefined, { bio: 'long', n: '2' }],
    ['from source', { bio: 'long', n: '2' }],
    ['select id, n from source', { n: '2' }],
    ['select id, bio as n, n as bio from source', { n: 'long', bio: '2' }],
    ["select id, coalesce(upper(bio), 'none') as big, n from source", { big: 'LONG', n: '2' }],
    ["select id, coalesce(bio.upper(), 'none') as big, n from source", { big: 'LONG', n: '2' }],
    ['select * replace (length(bio) as bio) from source', { bio: '4', n: '2' }],
    ['select * rename (bio as about) from source', { about: 'long', n: '2' }],
    ['with t(id, a, b) as (select id, bio, n from source) select t.id, a || id as x, b from t', { x: 'long1', b: '2' }],
    ["select id, bio is null, n from source where id = '1'", { '(bio IS NULL)': 'false', n: '2' }],
    ['select id, bio from source', { bio: 'long' }],
  ] as const)('stays through %s', async ([sql, row]) => {
    expect(await rowsOf(events, { sql })).toEqual({ 1: row });
  });

  test('stays in a column that is NOT NULL, and the row gets its TTL again', async () => {
    const writer = { dbTable: 'ttl', options: { 'key.column': 'id', ttl: 500 } };
    await redis.hset('ttl:1', 'bio', 'long');
    await rowsOf([u({ id: 1, bio: UNCHANGED })], { schema: 'id int, bio string not null', writer });
    expect([await redis.hgetall('ttl:1'), (await redis.ttl('ttl:1')) > 400]).toEqual([{ bio: 'long' }, true]);
  });

  test('is taken from the old row where that has it', async () => {
    const update = u({ id: 2, bio: UNCHANGED, n: 2 }, { id: 1, bio: 'long', n: 1 });
    expect(await rowsOf([events[0], update], { writer: { onExisting: 'replace' } })).toEqual({
      2: { bio: 'long', n: '2' },
    });
  });

  test('stays where the old row lacks it too', async () => {
    const update = u({ id: 1, bio: UNCHANGED, n: 2 }, { id: 1, bio: UNCHANGED, n: 1 });
    expect(await rowsOf([events[0], update])).toEqual({ 1: { bio: 'long', n: '2' } });
  });

  test("stays in InLong's pairs", async () => {
    const writer = inlong({ 'data-type': 'HASH', 'schema-mapping-mode': 'STATIC_KV_PAIR' });
    await rowsOf(events, { sql: "select 'pairs' || id, 'a' as a, bio, 'b' as b, n from source", writer });
    expect(await redis.hgetall('pairs1')).toEqual({ a: 'long', b: '2' });
  });

  test.for([
    [{ sql: 'select id, bio || n as x from source' }, 'to compute "x"'],
    [{ sql: 'select id, to_json(s) as x from source s' }, 'to compute "x"'],
    [{ sql: "select id, n from source where bio like 'l%'" }, 'filter'],
    [{ sql: "select * from source where n <> '1'" }, 'entering'],
    [{ writer: { onExisting: 'replace' } }, 'onExisting: replace'],
    [{ writer: { options: { 'key.column': 'id', model: 'binary' } } }, 'binary'],
    [{ writer: inlong({ 'data-type': 'PLAIN', format: 'json' }) }, 'PLAIN'],
    [{ writer: inlong({ 'data-type': 'SET' }) }, 'SET'],
    [{ writer: inlong({ 'data-type': 'LIST' }) }, 'LIST'],
  ] as const)('stops with %j', ([options, cause]) => stops(events, options, cause));

  test('stops when the key changes', () =>
    stops([events[0], d({ id: 1, bio: null, n: 0 }), c({ id: 2, bio: UNCHANGED, n: 1 })], {}, 'a new key'));
});

describe('a filter', () => {
  const user = (id: number, status: string) => ({ id, status, n: 5 });
  const events = [
    ...[1, 2, 3, 4].map((id) => c(user(id, 'active'))),
    d({ id: 1, status: '', n: 0 }),
    u(user(2, 'banned')),
    // The column's default.
    d({ id: 3, status: 'new', n: 0 }),
    c(user(5, 'banned')),
    u(user(5, 'active')),
  ];

  test.for([
    "select * from source where status = 'active'",
    "select id, if(n::int = 0, error('zero'), n) as n from source where status = 'active' and id::int > 0",
    "with a as (select id as k, status as s from source) select k as id, s from a where s in ('active')",
    "select id, x from source join (values ('active', 1), ('active', 2)) v(s, x) on s = status",
    "select id, x from (values ('active', 1)) v(status, x) join source using (status)",
    "select id, x from source, (select 'active' as s, 1 as x) where s = status",
    "select id, n from source semi join (values ('active')) v(s) on s = status",
    "select id, n from source where exists (from (values ('active')) v(s) where s = status)",
    "select id, unnest(if(status = 'active', [1], [])) as x from source",
    "select id, x from source, unnest(if(status = 'active', [1], [])) t(x)",
  ])('loses no delete, and removes a row that leaves it: %s', async (sql) => {
    for (const options of [{}, { schema: 'id int, status string, n int' }, { settings: { primaryKey: undefined } }])
      expect(Object.keys(await rowsOf(events, { sql, ...options }))).toEqual(['4', '5']);
  });

  test('that is a join with a lookup', async () => {
    const table = await store.table();
    const folder = tempFolder({ 'states.csv': 'state,label\nactive,Active\n' });
    const sql = 'select s.id, l.* exclude (state) from source s join states l on l.state = s.status';
    const job = table.job({ redisStream: await streamOf(events), sql, lookups: { states: 'w1' } }, ONCE);
    await startRun([job, { kind: 'DataView', spec: { files: { path: 'states.csv' } } }], { folder }).statuses();
    expect(await table.rows()).toEqual({ 4: { label: 'Active' }, 5: { label: 'Active' } });
  });

  test('moves a row between the branches of a union', async () => {
    const sql = `select 'a' || id as id, n from source where status = 'active'
      union all select 'b' || id, n from source where status = 'banned'`;
    expect(Object.keys(await rowsOf(events, { sql })).sort()).toEqual(['a4', 'a5', 'b2']);
  });

  describe('with a composite primary key', () => {
    const settings = { primaryKey: 'tenant, id' };
    const events = [
      c({ tenant: 'a', id: 1, status: 'active' }),
      c({ tenant: 'a', id: 2, status: 'active' }),
      u({ tenant: 'b', id: 1, status: 'banned' }),
      d({ tenant: 'b', id: 1, status: '' }),
      d({ tenant: 'a', id: 2, status: '' }),
    ];
    test("leaves another tenant's row alone", async () => {
      const sql = "select id, status from source where tenant = 'a' and status = 'active'";
      expect(await rowsOf(events, { sql, settings })).toEqual({ 1: { status: 'active' } });
    });
    test('stops where rows share a key', () =>
      stops(events, { sql: "select id, status from source where status = 'active'", settings }, 'filter'));
  });
});

describe('a key that is not the primary key', () => {
  const inserts = [c({ id: 1, account: 0, n: 1 }), c({ id: 2, account: 7, n: 1 })];
  const key = 'account';

  test('stops at an invented value', () => stops([...inserts, d({ id: 2, account: 0, n: 0 })], { key }, '"account"'));

  test('stops through SQL too', () =>
    stops([d({ id: 2, account: 0, n: 0 })], { sql: 'select account as id, n from source' }, '"account"'));

  test('stops at an update that may have changed it', () => stops([u({ id: 2, account: 8 })], { key }, '"account"'));

  test("stops where it is a set's member", () =>
    stops([d({ id: 2, account: 0 })], { writer: inlong({ 'data-type': 'SET' }) }, 'member'));

  test('works with whole old rows, and says that it is a guess until told', async () => {
    const events = [...inserts, u({ id: 2, account: 8, n: 1 }, inserts[1].after), d({ id: 2, account: 8, n: 1 })];
    expect(await load(events, { key })).toMatchObject({
      rows: { 0: { id: '1', n: '1' } },
      warnings: ['ReplicaIdentityAssumed'],
    });
    const told = await load([...events, d(inserts[0].after!)], { key, settings: { replicaIdentity: 'full' } });
    expect([told.state, told.rows, told.warnings]).toEqual(['Complete', {}, []]);
  });

  test('is warned of where the primary key is not known', async () => {
    const result = await load([...inserts, d({ id: 2, account: 0, n: 0 })], {
      key,
      settings: { primaryKey: undefined },
    });
    expect(result).toMatchObject({ state: 'Complete', warnings: ['PrimaryKeyUnknown'] });
  });

  test('a misspelt primaryKey is refused', async () => {
    expect(await load([d({ id: 1 })], { settings: { primaryKey: 'di' } })).toMatchObject({
      state: 'Invalid',
      message: 'primaryKey: the change events have no column "di"',
    });
  });
});

describe('what a delete removes', () => {
  const stored = { 1: { name: 'a', score: '99' } };
  const neighbour = c({ id: 2, name: 'b', score: 1 });

  test.for([
    [{}, { id: 1 }, undefined, ['DeletedFieldsUnknown']],
    [{ sql: 'select *, 1 as one from source' }, { id: 1 }, undefined, ['DeletedFieldsUnknown']],
    [{ writer: { rowKind: { delete: 'key' } } }, { id: 1 }, undefined, []],
    [{ schema: 'id int, name string not null' }, { id: 1 }, { score: '99' }, []],
    [{ sql: 'select id, name from source' }, { id: 1 }, { score: '99' }, []],
    [{}, { id: 1, name: null }, { score: '99' }, []],
    [{ sql: 'from source' }, { id: 1, name: null }, { score: '99' }, []],
  ] as const)('is the same in every batch: %j, %j', async ([options, before, left, warned]) => {
    for (const events of [[d(before)], [neighbour, d(before)], [d(before), neighbour]]) {
      const { rows, warnings, rowsRejected } = await load(events, { ...options, stored });
      expect([rows[1], rowsRejected]).toEqual([left, 0]);
      expect(warnings.filter((reason) => reason.startsWith('Deleted'))).toEqual(warned);
    }
  });

  test("an update does not clear a field that only its neighbour's record has", async () => {
    const update = u({ id: 1, name: null, n: 1 }, { id: 1, name: 'a', n: 1 });
    expect((await rowsOf([neighbour, update], { stored }))[1]).toEqual({ n: '1', score: '99' });
  });

  test.for([undefined, 'fields'])('is the same by rowKind.column, with delete: %s', async (deletes) => {
    const options = {
      stored,
      settings: { format: 'json', primaryKey: undefined },
      writer: { rowKind: { column: 'op', delete: deletes } },
    };
    const removal = { op: 'd', id: 1, name: 'a' };
    for (const events of [[removal], [{ op: 'c', id: 2, score: 1 }, removal]])
      expect((await rowsOf(events, options))[1]).toEqual(deletes && { score: '99' });
  });

  test('an update by rowKind.column clears the fields that it says are null', async () => {
    const events = [
      { op: 'c', id: 2, score: 1 },
      { op: '-U', id: 1 },
      { op: '+U', id: 1, name: null, n: 1 },
    ];
    const options = {
      stored,
      settings: { format: 'json', primaryKey: undefined },
      writer: { rowKind: { column: 'op' } },
    };
    expect((await rowsOf(events, options))[1]).toEqual({ n: '1', score: '99' });
  });

  test('a filter that may drop a delete by rowKind.column is warned of', async () => {
    const folder = tempFolder({ 'a.csv': 'op,id,status\nd,1,\n' });
    const view = { files: { path: 'a.csv' }, sql: "from source where status = 'active'" };
    const writer = { options: { 'key.column': 'id' }, rowKind: { column: 'op' } };
    expect((await loadFolder(folder, view, { writer })).warnings).toMatchObject([{ reason: 'DeleteMayBeFiltered' }]);
  });
});

test("the store follows a filtered table's changes, wherever the run is cut", async () => {
  const step = fc.record({ id: fc.nat(3), status: fc.constantFrom('active', 'banned', undefined), cut: fc.boolean() });
  const property = fc.asyncProperty(fc.array(step, { minLength: 6 }), fc.boolean(), async (steps, full) => {
    const [table, redisStream] = [await store.table(), await streamOf([])];
    const crew = new Crew(table.job({ redisStream, sql: "from source where status = 'active'" }));
    const database = new Map<number, { id: number; status: string; n: number }>();
    for (const [n, { id, status, cut }] of steps.entries()) {
      const old = database.get(id);
      if (status) database.set(id, { id, status, n });
      else if (!database.delete(id)) continue;
      const row = database.get(id);
      const event = !old ? c(row!) : row ? u(row, full ? old : null) : d(full ? old : { id, status: '', n: 0 });
      await redis.xadd(redisStream.key, '*', 'value', JSON.stringify(event));
      if (cut) await crew.load();
    }
    await crew.load();
    const active = [...database.values()].filter(({ status }) => status === 'active');
    expect(await table.rows()).toEqual(
      Object.fromEntries(active.map(({ id, status, n }) => [id, { status, n: `${n}` }])),
    );
  });
  await fc.assert(property, { seed: 13, numRuns: 6 });
});
