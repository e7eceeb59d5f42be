import { afterEach, describe, expect, test, vi } from 'vitest';
import { cellText, sequence, textColumn } from '../../../src/columns/batch.ts';
import { TimeZone } from '../../../src/encoding/time-zone.ts';
import { RowQuery } from '../../../src/view/sql/row-query.ts';
import { parseStatement } from '../../../src/view/sql/analysis/statement.ts';
import { SqlSession } from '../../../src/view/sql/session.ts';
import { tempFolder } from '../../support/folders.ts';
import { load, loadFolder, ONCE } from '../../support/in-process.ts';

const SKIP = { badRows: { action: 'skip' } };
const range = (length) => Array.from({ length }, (_, index) => index);

afterEach(() => vi.restoreAllMocks());

describe('failing rows', () => {
  const records = range(60).map((id) => `${id},${id % 3 ? 'num' : 'text'},${id % 5 ? (id % 7 ? id : '') : 'x'}\n`);
  const files = { 'a.csv': `id,kind,v\n${records.join('')}`, 'l.csv': 'kind,label\nnum,N\n' };
  const run = (sql, writer = {}) =>
    load(
      files,
      { files: { path: 'a.csv' }, sql },
      { writer: { ...SKIP, ...writer }, lookups: { l: { files: { path: 'l.csv' } } } },
    );

  test.each([
    ['select id, v::int as n from source', 12, 48],
    ["select id, strptime(v, '%S') as n from source", 12, 48],
    ['select * replace (v::int + 1 as v) from source', 12, 48],
    ['select id from source where v::int > 30', 12, 21],
    ["select id from source where kind = 'num' and v::int > 30", 8, 14],
    ["select id, v::int as n from source where kind = 'num'", 8, 32],
    ["select id, case when kind = 'num' then v::int end as n from source", 8, 52],
    ["select id, case when v = 'x' then error('IO Error: disk') else v end as n from source", 12, 48],
    ['select id, n from (select id, v::int as n, kind::int as unused from source)', 12, 48],
    ['with t as (select id, v::int as n from source) select id from t where n > 30', 12, 21],
    ['select id, v::int as n, label from source left join l using (kind)', 12, 48],
    ["select id, v::int as n from source where kind = 'num' union all select id, 0 from source", 8, 84],
  ])('are found without a query for each, and nulls are not among them: %s', async (sql, rowsRejected, rowsWritten) => {
    const loads = vi.spyOn(SqlSession.prototype, 'replaceRows');
    expect(await run(sql)).toMatchObject({ state: 'Complete', rowsRejected, rowsWritten });
    expect(loads.mock.calls.length).toBeLessThan(8);
  });

  test.each([
    "select id from source where v::int > 30 and kind = 'num'",
    "select id from source where kind = 'text' or v::int > 30",
    "select id, n from (select id, kind, v::int as n from source) where kind = 'num'",
    'select id, label from source left join l on v::int = length(label)',
    'select id, unnest([v::int, 1]) as n from source',
  ])('are the same in one segment and in many: %s', async (sql) => {
    const [whole, cut] = [await run(sql), await run(sql, { maxRowsPerSecond: 140 })];
    expect(whole.rowsRejected).toBeGreaterThan(0);
    expect([cut.rows, cut.rowsRejected]).toEqual([whole.rows, whole.rowsRejected]);
  });

  test('each have the reason of their own cast', async () => {
    const csv = `a,b\n${'1,1\n'.repeat(9)}x,1\nx,1\n1,x\n1,x\n`;
    const { badRowSamples } = await load(
      { 'a.csv': csv },
      { sql: 'select a::int + b::double as n from source' },
      { writer: SKIP },
    );
    expect(badRowSamples.map((sample) => /to (\w+)/.exec(sample)?.[1])).toEqual(['INT32', 'INT32', 'DOUBLE', 'DOUBLE']);
  });

  test('are left out of an aggregation', async () => {
    const loads = vi.spyOn(SqlSession.prototype, 'replaceRows');
    const result = await run('select kind, count(*) n, sum(v::int) total from source group by kind', {
      ...ONCE,
      outputMode: 'update',
    });
    const total = (isNum) =>
      range(60)
        .filter((id) => id % 5 && id % 7 && !!(id % 3) === isNum)
        .reduce((a, b) => a + b);
    expect(result).toMatchObject({
      rowsRejected: 12,
      rows: [
        { kind: 'num', n: '32', total: String(total(true)) },
        { kind: 'text', n: '16', total: String(total(false)) },
      ],
    });
    expect(loads.mock.calls.length).toBeLessThan(10);
  });

  test("do not include rows that a lookup's value fails", async () => {
    for (const sql of [
      'select id from source join l on label::int = id::int',
      'select id from source where id::int in (select label::int from l)',
    ])
      expect(await run(sql)).toMatchObject({
        rowsRejected: 0,
        message: expect.stringMatching(/^lookups.l: sql fails|whatever the input/),
      });
  });

  test('may hold text that looks like an error, which stays out of the reason', async () => {
    const values = [
      'IO Error: No space left on device',
      'Out of Memory Error: x',
      'a to SECRET when casting from source column v',
    ];
    for (const sql of [
      'select v::int as n from source',
      'select error(v) as n from source',
      'select v::date as n from source',
    ]) {
      const result = await load({ 'a.csv': `v\n${values.join('\n')}\n` }, { sql }, { writer: SKIP });
      expect(result).toMatchObject({ state: 'Complete', rowsRejected: 3 });
      expect(result.badRowSamples.join()).not.toMatch(/SECRET|space/);
    }
  });

  test.each([
    [Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' }), 'DiskFull'],
    [Object.assign(new Error("EIO: i/o error, open 'Conversion Error: '"), { code: 'EIO' }), 'InternalError'],
    [new Error('Permission Error: Conversion Error: '), 'SqlFailed'],
  ])('do not include rows that meet %s', async (error, reason) => {
    const replaceRows = SqlSession.prototype.replaceRows;
    vi.spyOn(SqlSession.prototype, 'replaceRows').mockImplementation(function (this: SqlSession, table, rows) {
      return rows.rowCount > 0 ? Promise.reject(error) : replaceRows.call(this, table, rows);
    });
    expect(await run('from source')).toMatchObject({ state: 'Failed', reason, rowsRejected: 0, rowsRead: 0 });
    const counted = await run('select count(*) as n from source', { ...ONCE, outputMode: 'update' });
    expect(counted).toMatchObject({ state: 'Failed', reason, rowsRejected: 0, rowsRead: 0 });
  });
});

describe('small files share a query', () => {
  const files = Object.fromEntries(
    range(200).map((id) => [`${id}.csv`, id % 2 ? `id,v\n${id},${id === 151 ? 'x' : 1}\n` : `v,id\n1,${id}\n`]),
  );

  test('and keep their order, their counts and their names', async () => {
    const loads = vi.spyOn(SqlSession.prototype, 'replaceRows');
    const result = await load(files, { sql: "select id, v::int as n from source where id <> '7'" }, { writer: SKIP });
    expect(result.rows.map(({ id }) => Number(id))).toEqual(range(200).filter((id) => id !== 7 && id !== 151));
    expect(result).toMatchObject({
      rowsRead: 200,
      rowsFiltered: 1,
      badRowSamples: [expect.stringMatching(/^151.csv, line 2/)],
    });
    expect(loads.mock.calls.length).toBeLessThan(200);
  });

  test('and nothing after a bad row is stored', async () => {
    const result = await load(files, { sql: 'select id, v::int as n from source' });
    expect(result).toMatchObject({ state: 'Failed', rowsWritten: 151, message: expect.stringMatching(/^151.csv/) });
  });

  test.each([{}, { ...ONCE, outputMode: 'update' }])('and are each added up once: %o', async (writer) => {
    const { rows } = await load(files, { sql: 'select count(*) as n, sum(id::int) as total from source' }, { writer });
    expect(rows).toEqual([{ n: '200', total: '19900' }]);
  });
});

describe.each(['', ' order by id'])('values go through SQL exactly%s', (ending) => {
  const same = async (folder, view = {}, timeZone = 'Europe/Berlin') => {
    const read = (sql?) =>
      loadFolder(folder, { files: { path: '.', settleTime: '0s' }, ...view, sql }, { writer: { timeZone } });
    const [direct, through] = [await read(), await read(`select * from source${ending}`)];
    expect([direct.message, through.message, direct.rows.length > 0]).toEqual([undefined, undefined, true]);
    expect(JSON.stringify(through.rows) === JSON.stringify(direct.rows)).toBe(true);
  };

  test('a timestamp inside a struct, a list or a map, in the hour that comes twice', async () => {
    const times = ['2024-10-27T00:30:00Z', '2024-10-27T01:30:00.5Z'];
    const files = Object.fromEntries(
      [...times, ...times].map((at, id) => [
        `${id}.jsonl`,
        JSON.stringify({ id, s: { at }, l: [at], m: { [at]: at } }),
      ]),
    );
    const schema = 'id int, s struct<at:timestamp>, l array<timestamp>, m map<timestamp,timestamp>';
    const sql = `select id, concat_ws(' ', epoch_ms(s.at), epoch_ms(l[1]), epoch_ms(map_keys(m)[1]), epoch_ms(map_values(m)[1])) as ms from source${ending}`;
    const { rows } = await load(files, { schema, sql }, { writer: { timeZone: 'Europe/Berlin' } });
    expect(rows.map(({ ms }) => ms)).toEqual([...times, ...times].map((at) => Array(4).fill(Date.parse(at)).join(' ')));
  });

  test('NUL bytes, NaN and nulls at every depth, over several vectors', async () => {
    const records = range(4500).map((id) => ({
      id,
      s: ['a\0b', 'é'.repeat(id % 9), `\0${'long text '.repeat(id % 4)}`, null][id % 4],
      l: [['NaN', '-Infinity', -0.1, null, 5e-324], [], null][id % 3],
      n: [[{ t: ['x\0"y', null], d: '12345678901234567890.123456789012345678' }, null, {}], null][id % 2],
      m: [{ 1: [1], 2: null }, {}, null][id % 3],
    }));
    const schema =
      'id int, s string, l array<double>, n array<struct<t:array<string>,d:decimal(38,18)>>, m map<int,array<bigint>>';
    await same(tempFolder({ 'a.jsonl': records.map((record) => JSON.stringify(record)).join('\n') }), { schema });
  });

  test('a blob of 5 MiB', async () => {
    const blob = Buffer.alloc(5 << 20, Buffer.from(range(256)));
    await same(tempFolder({ 'a.jsonl': JSON.stringify({ id: 1, b: blob.toString('base64') }) }), {
      schema: 'id int, b binary',
    });
  });

  test('a record of 16 MiB', async () => {
    await same(tempFolder({ 'a.csv': `id,text\n1,${'x'.repeat((16 << 20) - 8)}\n` }));
  });

  test.each([2001, 4096])('a row of %i columns', async (count) => {
    const names = ['id', ...range(count - 1).map((index) => `c${index}`)];
    await same(tempFolder({ 'a.csv': `${names.join()}\n${range(count).join()}\n` }));
  });
});

test('a decimal of more than 38 digits is selected or cast exactly, and never computed with', async () => {
  const value = `1234567890123456.78${'0'.repeat(35)}1`;
  const column = { ...textColumn('d', [value]), type: { kind: 'decimal', precision: 76, scale: 38 } as const };
  const session = await SqlSession.open(tempFolder(), new TimeZone(), () => {});
  const run = async (sql) => {
    const query = new RowQuery(await parseStatement(session, sql, [], () => false), true);
    const { rows } = await query.run({ rowCount: 1, records: sequence(1), columns: [column] }, {
      naming: 'named',
    } as any);
    return cellText(rows.columns[0], 0);
  };
  expect([await run('from source'), await run('select d as e from source')]).toEqual([value, value]);
  expect(await run('select d::decimal(38,2) + 1 from source')).toBe('1234567890123457.78');
  for (const sql of ['select d + 1 from source', "select d as e from source where e > '2'"])
    await expect(run(sql)).rejects.toThrow('cannot compute with "d", a decimal of more than 38 digits');
  session.close();
});

describe('columns that a query only selects', () => {
  const csv = [
    'id,Name,score,day,ok,at,tags',
    '9007199254740993,é and a text of some length,1e7,2024-03-05,true,2024-03-05 07:08:09,"[1,2]"',
    '-2,"",-0.0,0001-01-01,false,,[]',
    '3,,NaN,,,,',
    '4,x,0.1,9999-12-31,true,,[3]\n',
  ].join('\n');
  const schema = 'id bigint, Name string, score double, day date, ok boolean, at timestamp, tags array<int>';

  test.each([
    ['select id, upper(name) as name, score, day, ok, "at", tags from source', ['id', 'score', 'day', 'ok']],
    ['select * from source where id > 0', ['Name', 'score', 'day', 'ok']],
    ['select * exclude (id, OK), id + 1 as next from source', ['Name', 'score', 'day']],
    ["select id, name as label, label || '!' as loud from source", ['id']],
    ['select score as id, id as score from source where id > 3', []],
    ['select day, id as n from source where n > 3', ['day']],
    ['select name, name as again, unnest(tags) as tag from source', ['Name']],
    ['select id, name::int as n from source', ['id']],
    ['select id, name, name.upper() as loud from source', ['id']],
    ['select id, source.to_json() as whole from source', []],
    ['select id, to_json(source) as whole from source', []],
    ['select id, s::varchar as whole from source s', []],
    ['select id, #1 + 1 as next from source', []],
    ["select id, concat(*columns('id|ok')) as both from source", []],
    ['select id, (select id + 1) as next from source', []],
    ["select id, unnest({'a': ok, 'b': 2}) from source", []],
    ['select * replace (id + 1 as id) from source', []],
    ['select name from source s(name, id)', []],
  ])('stay out of DuckDB, with the same result: %s', async (sql, unread) => {
    const loads = vi.spyOn(SqlSession.prototype, 'replaceRows');
    const outcome = async (query) => {
      const {
        state,
        rows,
        schema: types,
        rowsRejected,
      } = await load({ 'a.csv': csv }, { schema, sql: query }, { writer: SKIP });
      return { state, rows, types, rowsRejected };
    };
    const direct = await outcome(sql);
    const [, { columns }] = loads.mock.calls.find(([, { rowCount }]) => rowCount === 4)!;
    expect(columns.filter((column) => cellText(column, 0) === null).map(({ name }) => name)).toEqual(unread);
    expect(direct).toEqual({ ...(await outcome(`select * from (${sql})`)), state: 'Complete' });
  });

  test('make a bad row where they are not UTF-8', async () => {
    const session = await SqlSession.open(tempFolder(), new TimeZone(), () => {});
    const query = new RowQuery(await parseStatement(session, 'select text from source', [], () => false), false);
    // Together, the first two cells are a valid character.
    const halves = { ...textColumn('text', ['a', 'b', 'c']), bytes: Buffer.from('éc') };
    const { rows, rejected } = await query.run({ rowCount: 3, records: sequence(3), columns: [halves] }, {} as any);
    session.close();
    expect([rejected.map(({ record }) => record), cellText(rows.columns[0], 0)]).toEqual([[0, 1], 'c']);
  });
});

test.each(['uuid', 'today', 'random'])('a key column may be named %s', async (name) => {
  const writer = { options: { 'key.column': name } };
  const { rows } = await load({ 'a.csv': `${name},n\n1,2\n` }, { sql: `select ${name}, n from source` }, { writer });
  expect(rows).toEqual([{ [name]: '1', n: '2' }]);
});

test('the limit on a result counts the columns that it only selects', async () => {
  const csv = `text,n\n${'x'.repeat(100_000)},1000\n${'x,0\n'.repeat(1000)}`;
  const { reason } = await load({ 'a.csv': csv }, { sql: 'select text, unnest(range(n::int)) as i from source' });
  expect(reason).toBe('SqlResultTooLarge');
});
