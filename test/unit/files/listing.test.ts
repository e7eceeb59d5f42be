import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { VolumeStore } from '../../../src/storage/volume/store.ts';
import { tempFolder, writeFiles } from '../../support/folders.ts';
import { load, loadFolder, ONCE } from '../../support/in-process.ts';

const one = (id) => `id\n${id}\n`;
const outcome = ({ rows, reason, message, warnings }) =>
  message
    ? `${reason}: ${message}`
    : [...rows.map(({ id }) => id), ...(warnings ?? []).map((said) => `${said.reason} ${said.message.split(':')[0]}`)];
const read = async (folder, path, files = {}, options = {}) =>
  outcome(await loadFolder(folder, { files: { path, settleTime: '0s', ...files } }, options));

describe('a file that the path matches is read, or fails the run', () => {
  const latin1 = (folder, name) => Buffer.from(join(folder, name), 'latin1');
  test.for<[string, (folder: string) => unknown, string]>([
    ['a name', (at) => writeFileSync(latin1(at, 'b\xe9.csv'), one(2)), 'b\ufffd.csv has a name that is not UTF-8'],
    ["a folder's name", (at) => mkdirSync(latin1(at, 'b\xe9')), 'b\ufffd has a name that is not UTF-8'],
    ['a dangling link', (at) => symlinkSync('gone', join(at, 'b.csv')), 'b.csv is a link to something that does not'],
    ['a link through a file', (at) => symlinkSync('a.csv/x', join(at, 'b')), 'b is a link to something that does not'],
    ['a loop', (at) => symlinkSync('b.csv', join(at, 'b.csv')), 'b.csv cannot be read: its links form a loop'],
    ['a pipe', (at) => execFileSync('mkfifo', [join(at, 'b.csv')]), 'b.csv is a pipe, socket or device'],
  ])('%s', async ([, make, message]) => {
    const folder = tempFolder({ 'in/a.csv': one(1) });
    make(join(folder, 'in'));
    for (const path of ['in', 'in/**/*.csv']) expect(await read(folder, path)).toContain(`Unreadable: in/${message}`);
    expect(await read(folder, 'in', {}, { writer: ONCE })).toContain(message);
    expect(await read(folder, 'in/a*')).toEqual(['1']);
  });

  test('a pipe that the path names is not said to be missing', async () => {
    const folder = tempFolder();
    execFileSync('mkfifo', [join(folder, 'b.csv')]);
    expect(await read(folder, 'b.csv')).toContain('b.csv is a pipe');
  });

  test("a hidden dangling link, as an editor's lock is, does no harm", async () => {
    const folder = tempFolder({ 'in/a.csv': one(1) });
    symlinkSync('ann@host.1', join(folder, 'in/.#a.csv'));
    expect(await read(folder, 'in')).toEqual(['1']);
  });

  test('key=value folders are read whatever their key and value', async () => {
    const names = ['_col=1', 'm=a~', 'm=cpu.temp', 'm=x.part', 'm=y\nz'];
    const folder = tempFolder(Object.fromEntries(names.map((name, index) => [`in/${name}/a.csv`, one(index)])));
    for (const path of ['in', 'in/*/*.csv', 'in/**/*.csv', 'i*'])
      expect(await read(folder, path), path).toEqual(['0', '1', '2', '3', '4']);
  });

  const hidden = {
    'in/a.csv': one('a'),
    'in/_b.csv': one('b'),
    'in/c.part': one('c'),
    'in/x/_data/d.csv': one('d'),
    'in/x/_data/_e.csv': one('e'),
    'in/x/_data/_SUCCESS': '',
    'spark/a.csv': one('a'),
    'spark/.a.csv.crc': '',
    'spark/_SUCCESS': '',
    'spark/_temporary/0/b.csv': one('no'),
    'staged/a.csv': one('a'),
    'staged/b.tmp/b.csv': one('no'),
  };
  test.for<[string, string[]]>([
    ['in/_b.csv', ['b']],
    ['in/_*.csv', ['b']],
    ['in/{a,_b}.csv', ['b', 'a']],
    ['in/*.part', ['c']],
    ['in/x/_data/d*', ['d']],
    ['in/*/_data/*', ['d', 'FilesIgnored in/x/_data/_e.csv']],
    ['in/**/_data/d.csv', ['d']],
    ['in/*.csv', ['a', 'FilesIgnored in/_b.csv']],
    ['in/[ac].*', ['a', 'FilesIgnored in/c.part']],
    ['staged', ['a', 'FilesIgnored staged/b.tmp/']],
    ['spark', ['a']],
  ])('a hidden name is read where the path spells it, and reported if it may be data: %s', async ([path, expected]) => {
    expect(outcome(await load(hidden, { files: { path, format: 'csv' } }))).toEqual(expected);
  });

  test('a stream does not report the temporary files by which its input arrives', async () => {
    const folder = tempFolder({ 'in/a.csv': one(1), 'in/b.csv.tmp': one(2) });
    expect(await read(folder, 'in', {}, { writer: ONCE })).toEqual(['1']);
  });
});

describe.for([
  ['Delta', '_delta_log/00000000000000000000.json'],
  ['Hudi', '.hoodie/hoodie.properties'],
  ['Iceberg', 'metadata/v2.metadata.json'],
  ['Iceberg', 'metadata/00001-5c1f0a52-9d0e-4c57-8a3b-0f6f4a1d2e77.gz.metadata.json'],
])('the folder of a %s table, with %s', ([format, log]) => {
  const lake = () =>
    tempFolder({ [`lake/t/${log}`]: '{}', 'lake/t/data/day=1/a.csv': one(1), 'lake/export/b.csv': one(2) });
  const refusal = new RegExp(`^InputIsTable: files.path: \\S+/ holds an? ${format} table.*files.ignoreTableLog`);

  test('is refused from above and from inside', async () => {
    const folder = lake();
    const paths = ['.', 'lake/**/*.csv', 'lake/t', 'lake/*/data', 'lake/t/data/*/*.csv', 'lake/t/data/day=1/a.csv'];
    for (const path of paths) expect(await read(folder, path), path).toMatch(refusal);
  });

  test('is refused through a link', async () => {
    const folder = lake();
    mkdirSync(join(folder, 'links'));
    symlinkSync('../lake/t/data/day=1', join(folder, 'links/latest'));
    for (const path of ['links', 'links/latest']) expect(await read(folder, path), path).toMatch(refusal);
  });

  test('is read with ignoreTableLog, and does not concern its neighbours', async () => {
    expect(await read(lake(), 'lake/t/**/*.csv', { ignoreTableLog: true })).toEqual(['1']);
    expect(await read(lake(), 'lake/**/b.csv')).toEqual(['2']);
  });

  test('is looked for above the working folder, but not outside a volume', async () => {
    const folder = join(lake(), 'lake/t/data');
    const around = (confined) => new VolumeStore({ folder, confined }, '.', false).tableAround('');
    expect(await around(false)).toMatchObject({ format });
    expect(await around(true)).toBeUndefined();
  });
});

test('a folder that is only called metadata is read', async () => {
  const files = { 'in/metadata/users.metadata.json': '{"id":1}', 'in/data/a.csv': one(2) };
  expect(outcome(await load(files, { files: { path: 'in' } }))).toEqual(['2', '1']);
});

test("a path into a table's log reads the log, and a stream stops when its folder becomes a table", async () => {
  const folder = tempFolder({ 't/a.csv': one(1) });
  expect(await read(folder, 't', {}, { writer: ONCE })).toEqual(['1']);
  writeFiles(folder, { 't/_delta_log/0.json': '{"id":"log"}', 't/b.csv': one(2) });
  expect(await read(folder, 't', {}, { writer: ONCE })).toMatch(/^InputIsTable/);
  expect(await read(folder, 't', { ignoreTableLog: true }, { writer: ONCE })).toEqual(['2']);
  expect(await read(folder, 't/_delta_log/*.json')).toEqual(['log']);
});

test.each([
  ['{1..12}.csv', ['1', '3', '12']],
  ['{02..12}.csv', ['03', '12']],
  ['{3..3}.csv', ['3']],
  ['[!1].csv', ['3']],
])('the glob %s means what it does in a shell', async (path, ids) => {
  const files = Object.fromEntries(['1', '3', '03', '12', '13'].map((id) => [`${id}.csv`, one(id)]));
  expect((await load(files, { files: { path } })).rows.map(({ id }) => id)).toEqual(ids);
});
