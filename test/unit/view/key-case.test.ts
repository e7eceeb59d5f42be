import { describe, expect, test } from 'vitest';
import { load, ONCE } from '../../support/in-process.ts';

const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const withoutNulls = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

/** The result of these records in one file, which must also be that of a file for each. */
async function howeverCut(records, view, options: any = {}, others = {}) {
  const cuts = [
    { 'in/all.jsonl': lines(records) },
    Object.fromEntries(records.map((record, index) => [`in/${index}.jsonl`, lines([record])])),
  ];
  const results: any[] = [];
  for (const files of cuts) {
    const { message, rows, rowsRejected } = await load(
      { ...files, ...others },
      { files: { path: 'in' }, ...view },
      options,
    );
    results.push({ message, rows: rows.map(withoutNulls), rowsRejected });
  }
  expect(results[1]).toEqual(results[0]);
  expect(results[0].message).toBeUndefined();
  return results[0];
}

const MIXED = [
  { n: 1, Id: 'other', id: 'a' },
  { n: 2, ID: 'b' },
  { n: 3, id: null, ID: 'other' },
  { n: 4 },
  { n: 5, id: 'c' },
];
const MEANT = [{ n: '1', v: 'a' }, { n: '2', v: 'b' }, { n: '3' }, { n: '4' }, { n: '5', v: 'c' }];

describe('in each row, a name means the key of its exact spelling, else the one that differs only in case', () => {
  test.each([
    'select n, id as v from source',
    'select s.n, s."id" as v from (select * from source) s',
    'select n, id as v from source order by n',
    'select n, id.trim() as v from source',
    'select n, max(id) as v from source group by n',
  ])('%s', async (sql) => {
    expect((await howeverCut(MIXED, { sql })).rows).toEqual(MEANT);
    expect((await howeverCut(MIXED.toReversed(), { sql })).rows).toEqual(expect.arrayContaining(MEANT));
  });

  test('an aggregation over a stream', async () => {
    const sql = 'select n, max(id) as v from source group by n';
    expect((await howeverCut(MIXED, { sql }, { writer: { ...ONCE, outputMode: 'update' } })).rows).toEqual(MEANT);
  });

  test('a lookup', async () => {
    const sql = 'select source.n, l.id as v from source join l using (n)';
    const others = { 'l/1.jsonl': lines(MIXED.slice(0, 3)), 'l/2.jsonl': lines(MIXED.slice(3)) };
    const records = MIXED.map(({ n }) => ({ n }));
    expect((await howeverCut(records, { sql }, { lookups: { l: { files: { path: 'l' } } } }, others)).rows).toEqual(
      MEANT,
    );
  });

  test('a schema', async () => {
    const { rows } = await howeverCut(MIXED, { schema: 'n int, id string' });
    expect(rows.map(({ id }) => id)).toEqual(['a', 'b', undefined, undefined, 'c']);
  });

  test.each(['', ' order by n'])('two spellings in one query%s', async (ending) => {
    const { rows } = await howeverCut(MIXED.slice(1), {
      sql: `select id as lower, "ID" as upper from source${ending}`,
    });
    expect(rows).toEqual([{ lower: 'b', upper: 'b' }, { upper: 'other' }, {}, { lower: 'c', upper: 'c' }]);
  });

  test('a header', async () => {
    expect((await load({ 'a.csv': 'Id,id\n7,k\n' }, { sql: 'select id as v from source' })).rows).toEqual([{ v: 'k' }]);
  });

  test('key.column and rowKind.column', async () => {
    const records = [
      { Id: '7', id: 'a', op: 'c' },
      { ID: 'b', OP: 'd' },
      { id: null, ID: 'x', Op: 'c' },
    ];
    const writer = { ...ONCE, options: { 'key.column': 'id' }, rowKind: { column: 'op' } };
    expect((await howeverCut(records, {}, { writer })).rows).toEqual([{ id: 'a', Id: '7' }, { id: 'b' }, { ID: 'x' }]);
  });

  test('a key column that comes through *', async () => {
    const records = [{ Id: '7', id: 'a' }, { ID: 'b' }, { Id: 'c' }];
    const { rows } = await howeverCut(records, { sql: 'from source' }, { writer: { options: { 'key.column': 'id' } } });
    expect(rows).toEqual([{ id: 'a', Id: '7' }, { id: 'b' }, { id: 'c' }]);
  });
});

test.each(['from source', 'from source order by n', "from source where id is distinct from 'x'"])(
  'each row keeps its own spellings under: %s',
  async (sql) => {
    const records = [...MIXED, { n: 6, Id: 'd' }];
    expect((await howeverCut(records, { sql })).rows).toEqual((await howeverCut(records, {})).rows);
  },
);

test('a column with no alias is named as its own record spells it', async () => {
  const { rows } = await howeverCut([{ Name: 'a' }, { name: 'b' }], {
    sql: 'select name, upper(name) as big from source',
  });
  expect(rows).toEqual([
    { Name: 'a', big: 'A' },
    { name: 'b', big: 'B' },
  ]);
});

test.each([
  { sql: 'select id as v from source' },
  { sql: 'select id as v from source order by 1' },
  { schema: 'id string' },
])('a row in which a name could mean two keys is a bad row: %o', async (view) => {
  const records = [{ id: 'a' }, { Id: 'b', ID: 'c' }];
  const skipped = await howeverCut(records, view, { writer: { badRows: { action: 'skip' } } });
  expect([skipped.rows.length, skipped.rowsRejected]).toEqual([1, 1]);
  expect((await load({ 'a.jsonl': lines(records) }, view)).message).toContain(
    'line 2, column "id": could be any of "ID", "Id"',
  );
});

test("a folder's column fills the records that lack its key", async () => {
  const { rows } = await load({ 'day=1/a.jsonl': lines([{ day: '2' }, { n: 1 }, { day: null }]) });
  expect(rows.map(({ day }) => day)).toEqual(['2', '1', null]);
});

test("a struct's field follows the same rule", async () => {
  const files = { 'a.jsonl': lines([{ s: { Id: 1, ID: 2 } }, { s: { Id: 1, id: 2 } }, { s: { ID: 3 } }]) };
  const { rows, rowsRejected } = await load(
    files,
    { schema: 's struct<id:int>' },
    { writer: { badRows: { action: 'skip' } } },
  );
  expect([rows, rowsRejected]).toEqual([[{ s: '{"id":2}' }, { s: '{"id":3}' }], 1]);
});
