import { copyFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Problem } from '../../../src/support/problem.ts';
import { tempFolder, writeFiles } from '../../support/folders.ts';
import { loadFolder, ONCE } from '../../support/in-process.ts';

const SCHEMA = 'shop string, amount decimal(20,2), at timestamp';
const HEADER = 'shop,amount,at\n';
const FIRST = `${HEADER}a,0.10,2024-01-01 10:00:00\nb,5.00,2024-01-02 10:00:00\na,0.20,2024-01-03 10:00:00\n,1.00,2024-01-01 10:00:00\n`;
const SECOND = `${HEADER}a,900719925474099.31,2024-01-02 10:00:00\nc,,2024-01-04 10:00:00\n`;
const SUM = 'select shop, sum(amount) as total from source group by shop';

const run = (folder, sql, outputMode = 'update', options = {}) =>
  loadFolder(
    folder,
    { files: { path: '.', settleTime: '0s' }, schema: SCHEMA, sql },
    { writer: { ...ONCE, outputMode }, ...options },
  );
const linesOf = ({ rows, message }) => message ?? rows.map((row) => Object.values(row).join(' ')).sort();
const stateFile = (folder) =>
  join(
    folder,
    '.own',
    readdirSync(join(folder, '.own')).find((name) => name.endsWith('.sqlite'))!,
  );

test('update writes the groups that changed, and complete all of them when any did', async () => {
  for (const [mode, second] of [
    ['update', ['a 900719925474099.61', 'c ']],
    ['complete', [' 1.00', 'a 900719925474099.61', 'b 5.00', 'c ']],
  ] as const) {
    const folder = tempFolder({ '1.csv': FIRST });
    expect(linesOf(await run(folder, SUM, mode))).toEqual([' 1.00', 'a 0.30', 'b 5.00']);
    writeFiles(folder, { '2.csv': SECOND });
    expect(linesOf(await run(folder, SUM, mode))).toEqual(second);
    writeFiles(folder, { '3.csv': `${HEADER}b,0.00,2024-01-05 10:00:00\n` });
    expect(await run(folder, SUM, mode)).toMatchObject({ state: 'Complete', rows: [], rowsRead: 7 });
  }
});

test.each([
  'select shop, count(*) n, count(amount) m, sum(amount) s, min("at") first, max(amount) most, round(avg(amount)) mean from source group by shop',
  "select upper(shop) || '!' as k, count(*) filter (amount > 0.15) as big, count(*) * length(upper(shop)) as mixed from source group by upper(shop)",
  'select "at"::date as day, sum(amount) as amount, bool_or(shop = \'a\') as has_a from source group by all',
  "select month(\"at\") as m, count(*) as n, n * 2 as twice, case when max(shop) > 'a' then 'x' end as late from source group by m",
  'select count(*) as n, min(shop) as least from source where amount > 0',
  "with s as (select shop, [amount, 1] as parts from source), t as (select shop, sum(p) as total from s, unnest(parts) u(p) group by 1) select 'shop:' || shop as k, total from t",
])('batch by batch, the totals are those of one query over all the rows: %s', async (sql) => {
  const folder = tempFolder({ '1.csv': FIRST });
  await run(folder, sql, 'complete');
  writeFiles(folder, { '2.csv': SECOND });
  const running = await run(folder, sql, 'complete');
  const atOnce = await loadFolder(tempFolder({ '1.csv': FIRST, '2.csv': SECOND }), {
    files: { path: '.' },
    schema: SCHEMA,
    sql,
  });
  expect(atOnce.rows.length).toBeGreaterThan(0);
  expect([linesOf(running), running.schema]).toEqual([linesOf(atOnce), atOnce.schema]);
});

test('groups that were added up but never stored are sent by the next worker, and nothing is added twice', async () => {
  const folder = tempFolder({ '1.csv': FIRST });
  const beforeWrite = () => Promise.reject(new Problem('fatal', 'Down', 'down'));
  expect((await run(folder, SUM, 'update', { beforeWrite })).state).toBe('Failed');
  const again = await run(folder, SUM);
  expect([linesOf(again), again.rowsRead]).toEqual([[' 1.00', 'a 0.30', 'b 5.00'], 4]);
});

test('a group keeps its generated key', async () => {
  const folder = tempFolder({ '1.csv': FIRST });
  const keyOfA = ({ rows, keys }) => keys[rows.findIndex(({ shop }) => shop === 'a')];
  const first = keyOfA(await run(folder, SUM));
  writeFiles(folder, { '2.csv': SECOND });
  expect(first).toMatch(/^[\da-f]{32}$/);
  expect(keyOfA(await run(folder, SUM))).toBe(first);
});

test('state that is behind the checkpoint, lost, or made by other SQL stops the writer; a reset counts afresh', async () => {
  const folder = tempFolder({ '1.csv': FIRST });
  await run(folder, SUM);
  const backup = join(tempFolder(), 'backup');
  copyFileSync(stateFile(folder), backup);
  writeFiles(folder, { '2.csv': SECOND });
  await run(folder, SUM);
  expect(await run(folder, SUM.replace('sum', 'max'))).toMatchObject({
    state: 'Invalid',
    reason: 'CheckpointMismatch',
  });
  copyFileSync(backup, stateFile(folder));
  expect(await run(folder, SUM)).toMatchObject({ state: 'Invalid', reason: 'StateBehind', rows: [] });
  rmSync(join(folder, '.own/checkpoint'), { recursive: true });
  expect(linesOf(await run(folder, SUM))).toEqual([' 1.00', 'a 900719925474099.61', 'b 5.00', 'c ']);
  rmSync(stateFile(folder));
  expect(await run(folder, SUM)).toMatchObject({ state: 'Invalid', reason: 'StateBehind' });
});

test('a bad row is not added, and the totals go on once it is mended', async () => {
  const folder = tempFolder({
    '1.csv': FIRST,
    '2.csv': `${HEADER}b,1.00,2024-01-02 10:00:00\nb,oops,2024-01-02 10:00:00\n`,
  });
  expect((await run(folder, SUM)).message).toContain('2.csv, line 3, column "amount"');
  writeFiles(folder, { '2.csv': `${HEADER}b,1.00,2024-01-02 10:00:00\nb,2.00,2024-01-02 10:00:00\n` });
  expect(linesOf(await run(folder, SUM))).toEqual([' 1.00', 'a 0.30', 'b 8.00']);
});

test('the diverted groups of one batch do not replace those of another', async () => {
  const folder = tempFolder({ '1.csv': FIRST });
  const sql = 'select shop, (sum(amount)::varchar || shop)::int as n from source where shop is not null group by shop';
  const options = { writer: { ...ONCE, outputMode: 'update', badRows: { action: 'divert', path: 'bad' } } };
  expect((await run(folder, sql, 'update', options)).rowsRejected).toBe(2);
  writeFiles(folder, { '2.csv': `${HEADER}a,1.00,2024-01-02 10:00:00\n` });
  await run(folder, sql, 'update', options);
  expect(readdirSync(join(folder, '.own/bad'))).toHaveLength(2);
});

test.each([
  [
    'select current_shop, count(*) as n from (select shop as current_shop from source where amount = 5) group by 1',
    ['b 1'],
  ],
  [
    'select count(*) as shop, shop as name from source group by shop',
    expect.stringContaining('names both an aggregate'),
  ],
  ['select shop collate nocase as k, count(*) as n from source group by 1', expect.stringContaining('COLLATE')],
])('groups are those of one query over all the rows, or are refused: %s', async (sql, expected) => {
  expect(linesOf(await run(tempFolder({ '1.csv': FIRST }), sql))).toEqual(expected);
});
