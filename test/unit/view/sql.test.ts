import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseDdl } from '../../../src/api/ddl.ts';
import { checkSql } from '../../../src/view/sql/index.ts';
import { tempFolder } from '../../support/folders.ts';
import { load, ONCE } from '../../support/in-process.ts';

const FILES = {
  'in/users.csv': 'id,name,country,score\n3,Cy,se,2.5\n1,Al,no,\n2,Bo,xx,10\n4,Di,no,1\n',
  'countries.csv': 'code,label\nno,Norway\nse,Sweden\nno,Noreg\n',
};
const SCHEMA = 'id bigint, name string, country string, score double';
const lookups = { countries: { files: { path: 'countries.csv' } } };
const query = (sql, writer: any = ONCE, files: any = FILES) =>
  load(files, { files: { path: 'in' }, schema: SCHEMA, sql }, { writer, lookups });
const valuesOf = ({ rows, message }) => message ?? rows.map((row) => Object.values(row).join(' '));

describe('row by row', () => {
  test.each([
    [
      'select id, upper(name) as name, score * 1e6 as big from source where score > 1; -- done',
      ['3 CY 2500000.0', '2 BO 1.0E7'],
    ],
    ['select * exclude (score, country) from source s where s.id < 3', ['1 Al', '2 Bo']],
    [
      'select u.id, c.label from countries c join source u on c.code = u.country',
      ['3 Sweden', '1 Noreg', '1 Norway', '4 Noreg', '4 Norway'],
    ],
    [
      "select id, label from source left join (from countries where label <> 'Noreg') on code = country",
      ['3 Sweden', '1 Norway', '2 ', '4 Norway'],
    ],
    ['select id from source where country not in (select code from countries)', ['2']],
    [
      'with a as (select id, name from source), source as (select * from a where id > 2) select s.*, 1 as one from source s',
      ['3 Cy 1', '4 Di 1'],
    ],
    ['select * from (select id from source) t(key) where key = 1', ['1']],
    ["select id, unnest(['z', 'a']) as tag from source where id < 3", ['1 z', '1 a', '2 z', '2 a']],
    [
      "select id, 'x' as kind from source where id < 3 union all select id, 'y' from source where id <> 2",
      ['3 y', '1 x', '1 y', '2 x', '4 y'],
    ],
    ['select to_json(source) as json from source where id = 1', ['{"id":1,"name":"Al","country":"no","score":null}']],
  ])('%s', async (sql, expected) => {
    expect(valuesOf(await query(sql))).toEqual(expected);
  });

  test('counts add up', async () => {
    expect(await query('from source where id > 1')).toMatchObject({
      rowsRead: 4,
      rowsWritten: 3,
      rowsFiltered: 1,
      rowsRejected: 0,
    });
  });

  test('every type passes through unchanged', async () => {
    const record = {
      s: ' a,"b"\r\n\\ \u0000é',
      empty: '',
      nothing: null,
      flag: true,
      n: '9007199254740993',
      f: 0.1,
      d: 1e-7,
      nan: 'NaN',
      price: '0.00000012',
      day: '0001-01-01',
      ts: '2024-10-27T01:30:00.000001Z',
      bytes: 'AP9cIg==',
      list: ['AP8=', null],
      map: { k: { at: '2024-07-01 10:00:00', b: '/w==', n: '1.50', x: '-Infinity' } },
    };
    const schema = `s string, empty string, nothing int, flag boolean, n bigint, f float, d double, nan double, price decimal(20,8), day date, ts timestamp,
      bytes binary, list array<binary>, map map<string,struct<at:timestamp,b:binary,n:decimal(30,2),x:double>>`;
    const files = { 'a.jsonl': `${JSON.stringify(record)}\n{}\n` };
    const options = { writer: { timeZone: 'Europe/Oslo' } };
    const [direct, through] = [
      await load(files, { schema }, options),
      await load(files, { schema, sql: 'from source' }, options),
    ];
    expect(direct.rows).toHaveLength(2);
    expect([through.message, through.rows, through.schema]).toEqual([undefined, direct.rows, direct.schema]);
    const { rows } = await load(
      files,
      { schema, sql: 'select epoch(ts)::bigint as at, hour(ts) as hour from source where flag' },
      options,
    );
    expect(rows).toEqual([{ at: String(Date.UTC(2024, 9, 27, 1, 30) / 1000), hour: '2' }]);
  });

  test('SQL cuts fixed-width lines', async () => {
    const sql = 'select substr(value, 1, 3)::int as id, trim(substr(value, 4)) as name from source';
    expect((await load({ 'a.txt': '007Bond  \n' }, { sql })).rows).toEqual([{ id: '7', name: 'Bond' }]);
  });

  test('a JSON key that a file lacks is null, and a column named rowid is only a column', async () => {
    const files = { 'a.jsonl': '{"id":1}\n', 'b.jsonl': '{"id":2,"late":"x"}\n', 'c.jsonl': '{"id":3}\n' };
    expect(valuesOf(await load(files, { sql: 'select id, late from source' }))).toEqual(['1 ', '2 x', '3 ']);
    expect((await load({ 'a.csv': 'rowid,x\n9,a\n5,b\n' }, { sql: 'from source' })).rows).toEqual([
      { rowid: '9', x: 'a' },
      { rowid: '5', x: 'b' },
    ]);
  });

  test('with no schema, a file that lacks a column of the SQL is named', async () => {
    const result = await load({ 'a.csv': 'id\n1\n', 'b.csv': 'key\n2\n' }, { sql: 'select id from source' });
    expect(result).toMatchObject({ state: 'Failed', message: expect.stringMatching(/^b.csv: sql: .*"id"/) });
  });

  test('row kinds travel through a join, or are computed', async () => {
    const files = { ...FILES, 'ops.csv': 'op,id,country\n-D,1,se\n+I,2,xx\n+U,3,se\n' };
    const run = (sql, column) =>
      load(
        files,
        { files: { path: 'ops.csv' }, sql },
        { lookups, writer: { ...ONCE, options: { 'key.column': 'id' }, rowKind: { column } } },
      );
    expect(await run('select id from source join countries on code = country', 'op')).toMatchObject({
      rows: [{ id: '1' }, { id: '3' }],
      kinds: [3, 2],
    });
    expect(await run("select id, if(id = '2', 'd', 'c') as kind from source", 'kind')).toMatchObject({
      schema: 'id string',
      kinds: [0, 3, 0],
    });
  });

  test('a row that makes the SQL fail is a bad row with a place, and its value stays out of the message', async () => {
    const files = { 'a.csv': `n\n${'1\n'.repeat(50)}s3cret\n2\nother\n` };
    const sql = 'select n::int as n from source';
    expect((await load(files, { sql })).message).toBe(
      "a.csv, line 52: the view's sql fails on it: Conversion Error (to INT32)",
    );
    const skipped = await load(files, { sql }, { writer: { badRows: { action: 'skip' } } });
    expect(skipped).toMatchObject({ rowsRead: 53, rowsWritten: 51, rowsRejected: 2 });
    expect(skipped.rows.at(-1)).toEqual({ n: '2' });
  });

  test('generated keys tell apart the rows of one record, and do not depend on how the input is cut', async () => {
    const sql = 'select id, label from source join countries on code = country';
    const [whole, inPairs] = [await query(sql), await query(sql, { ...ONCE, maxRowsPerSecond: 40 })];
    expect(new Set(whole.keys).size).toBe(5);
    expect([inPairs.batchSizes.length, inPairs.keys, inPairs.rows]).toEqual([2, whole.keys, whole.rows]);
  });

  test("a lookup's own bad row, or its absence, is named", async () => {
    const sql = 'select id, label from source join countries on code = country';
    expect((await query(sql, ONCE, { ...FILES, 'countries.csv': 'code,label\nno\n' })).message).toContain(
      'lookups.countries: countries.csv, line 2',
    );
    expect((await query(sql, ONCE, { 'in/users.csv': FILES['in/users.csv'] })).message).toBe(
      'lookups.countries: files.path: countries.csv does not exist',
    );
  });
});

describe('a writer with no trigger computes over all its input', () => {
  const twoFiles = { ...FILES, 'in/more.csv': 'id,name,country,score\n1,Al2,no,7\n' };
  test.each([
    ['select country, count(*) as n, median(score) as m from source group by 1 having n > 1', ['no 3 4.0']],
    ['select distinct country from source order by 1 desc limit 2', ['xx', 'se']],
    [
      'select id, name from source qualify row_number() over (partition by id order by score desc nulls last) = 1',
      ['1 Al2', '2 Bo', '3 Cy', '4 Di'],
    ],
  ])('%s', async (sql, expected) => {
    const result = await query(sql, {}, twoFiles);
    expect(valuesOf(result)).toEqual(expected);
    expect(result).toMatchObject({ rowsRead: 5, rowsWritten: expected.length });
  });
});

describe('is refused before the first write', () => {
  const UPDATE = { ...ONCE, outputMode: 'update' };
  const KEYED = { ...ONCE, options: { 'key.column': 'k' } };
  const COUNT = 'select country, count(*) as n from source group by country';
  test.each([
    [COUNT, ONCE, 'append cannot write an aggregation'],
    ['from source', { ...ONCE, outputMode: 'complete' }, 'complete needs a view that aggregates'],
    ['select country, median(score) from source group by 1', UPDATE, 'median, whose parts cannot be merged'],
    ['select count(distinct id) from source', UPDATE, 'count(DISTINCT ...)'],
    ['select id, row_number() over () from source', ONCE, 'a window function'],
    ['from source limit 1', ONCE, 'LIMIT'],
    ['from (select distinct country from source)', ONCE, 'DISTINCT'],
    [`${COUNT} having n > 1`, UPDATE, 'HAVING'],
    [`from (${COUNT}) where n > 1`, UPDATE, 'HAVING'],
    [`select max(n) from (${COUNT})`, UPDATE, 'another aggregation'],
    ['select country, count(*) from source group by rollup (country)', UPDATE, 'ROLLUP'],
    ['from source a join source b using (id)', ONCE, 'a join of source with itself'],
    ['from countries left join source on code = country', ONCE, "a lookup's unmatched rows"],
    ['from source where score > (select avg(score) from source)', ONCE, 'a subquery over source'],
    ['from source union from source', ONCE, 'UNION without ALL'],
    [
      COUNT,
      { ...UPDATE, options: { 'key.column': 'country' }, rowKind: { column: 'name' } },
      'cannot read updates and deletes',
    ],
    ['select uuid() as k, name from source', KEYED, 'made from the clock or at random'],
    [
      'select id || t as k from (select id, current_timestamp::varchar as t from source)',
      KEYED,
      'made from the clock or at random',
    ],
    ['select id from source', KEYED, 'options.key.column: the view has no column "k"'],
    ['select nme from source', ONCE, 'Referenced column "nme"'],
    ['select id, name as id from source', ONCE, 'two of its columns are named "id"'],
    ['selec 1', ONCE, 'at character 1: syntax error'],
    ['from sorce', ONCE, 'did you mean "source"'],
  ])('%s', async (sql, writer, message) => {
    expect(await query(sql, writer)).toMatchObject({
      state: 'Invalid',
      rows: [],
      message: expect.stringContaining(message),
    });
  });

  test('an aggregation over several workers', async () => {
    const { message } = await load(FILES, { sql: COUNT }, { writer: UPDATE, share: { index: 0, count: 2 } });
    expect(message).toContain('workers: must be 1');
  });

  test('but the clock may fill a column that is not the key', async () => {
    expect(await query('select id as k, now() as loaded from source', KEYED)).toMatchObject({
      state: 'Complete',
      rowsWritten: 4,
    });
  });
});

describe('SQL stays in its sandbox', () => {
  const outside = tempFolder({ 'secret.csv': 'a\nhidden\n' });
  const secret = join(outside, 'secret.csv');
  test.each([
    `from source, read_csv('${secret}')`,
    `from source, '${secret}'`,
    `select (select content from read_text('${secret}')) from source`,
    `from source, query('from read_text(''${secret}'')')`,
    `from source, glob('${outside}/*')`,
    "from source, read_csv('http://127.0.0.1:1/a.csv')",
    'from source, duckdb_settings()',
    "select getenv('PATH') from source",
    `copy source to '${join(outside, 'out.csv')}'`,
    `from source; attach '${join(outside, 'out.csv')}'`,
    'install httpfs',
    'load httpfs',
    'set enable_external_access = true',
  ])('%s', async (sql) => {
    expect(await query(sql, {})).toMatchObject({ state: 'Invalid', rows: [] });
    expect(existsSync(join(outside, 'out.csv'))).toBe(false);
  });

  test('and DuckDB itself refuses what the checks might miss', async () => {
    const { openDatabase } = await import('../../../src/duckdb/database.ts');
    const database = await openDatabase({ folder: tempFolder(), timeZone: 'UTC' });
    await expect(database.run(`from read_csv('${secret}')`)).rejects.toThrow(/Permission Error/);
    await expect(database.run('set enable_external_access = true')).rejects.toThrow(/locked/);
    await expect(database.run('load httpfs')).rejects.toThrow(/Permission Error/);
  });
});

test('SQL can be checked with no input', async () => {
  const given = { source: parseDdl(SCHEMA), lookups: {} };
  expect(await checkSql({ ...given, sql: 'select id + 1 as next from source' })).toEqual([
    { name: 'next', type: { kind: 'long' } },
  ]);
  await expect(checkSql({ ...given, sql: 'select nvl2(id, 1, 2) from source' })).rejects.toThrow(/nvl2/);
});
