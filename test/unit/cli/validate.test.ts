import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { DAMAGED_TEXT } from '../../../src/documents/read.ts';
import { valueOf } from '../../../src/documents/tree.ts';
import { parseYaml } from '../../../src/documents/yaml.ts';
import { runCli } from '../../support/cli.ts';
import { projectRoot, tempFolder } from '../../support/folders.ts';
import { CASES } from './manifest-table.ts';
import { catalogOf, findingsIn } from './support.ts';

const object = (kind: string, metadata: string, spec: string) =>
  `apiVersion: sinkwright.dev/v1\nkind: ${kind}\nmetadata: {${metadata}}\nspec:\n${spec.replace(/^/gm, '  ')}\n---\n`;
const view = (metadata: string, path = 'a.csv') =>
  object('DataView', metadata, `files: {path: ${path}, volume: {configMap: {name: a}}}`);
const writer = (metadata: string, name = 'users') =>
  object('RedisWriter', metadata, `host: r\ndbTable: t\nmode: append\nview: ${name}`);

test.each(CASES)('the shared table: $name', ({ yaml, says }) => {
  const findings = findingsIn(yaml);
  if (says === undefined) expect(findings).toEqual([]);
  else expect(findings.filter((line) => line.includes(': error: ')).join('\n')).toContain(says);
});

test('every problem is listed with its line and field, rules between fields included', () => {
  const text =
    view('name: users') +
    object('RedisWriter', 'name: w', 'host: r\nport: 0\ndbTable: t\noptions:\n  tll: 5\nview: users');
  expect(findingsIn(text)).toEqual([
    'x.yaml:12:3: error: RedisWriter/w: spec.port: must be a whole number from 1 to 65535',
    'x.yaml:15:5: error: RedisWriter/w: spec.options.tll: unknown field "tll"; did you mean "ttl"?',
    'x.yaml:10:1: error: RedisWriter/w: spec.mode: mode is required without a trigger or inlong: append or overwrite',
  ]);
});

test('a wrong field is not reported again as a missing one, and does not hide a missing view', () => {
  expect(findingsIn(object('RedisWriter', 'name: w', 'host: 5\ndbTable: t\nmode: append\nview: users'))).toEqual([
    'x.yaml:5:3: error: RedisWriter/w: spec.host: must be text; put it in quotes',
    'x.yaml:8:3: warning: RedisWriter/w: spec.view: no DataView named users is in the given files',
  ]);
});

test('what only a cluster could tell is a warning', () => {
  const text =
    object('DataView', 'name: users', 'files: {path: a.csv, nullValue: NULL}') +
    writer('name: w', 'Usres') +
    object(
      'HBaseStreamWriter',
      'name: h',
      'connection: {hbase.zookeeper.quorum: z}\ntable: t\ncolumnsMapping: {y: "p:y"}\nview: users',
    );
  expect(
    findingsIn(text)
      .map((line) => line.replace(/^.*?: warning: /, ''))
      .sort(),
  ).toEqual([
    'DataView/users: spec.files.nullValue: is null, which leaves it unset; put the text in quotes',
    'DataView/users: spec.files.volume: is required in a cluster',
    'HBaseStreamWriter/h: spec.columnsMapping.y: kubectl reads this key as true; put it in quotes',
    'RedisWriter/w: spec.view: no DataView named usres is in the given files; did you mean "users"?',
  ]);
});

const hbaseWriter = (more: string) =>
  view('name: users') +
  object(
    'HBaseStreamWriter',
    'name: h',
    `connection: {hbase.zookeeper.quorum: z}\ntable: t\ncolumnsMapping: {a: "p:a"}\nview: users\n${more}`,
  );

test.each([
  ['rowKey: {from: customer,sesame}', 'spec.rowKey'],
  ['rowKey: {from: customer, "sesame" , concatenator: ^}', 'spec.rowKey'],
  ['options: {batchSize:5}', 'spec.options'],
  ['pod: {mounts: [{path: /a,sesame, configMap: {name: a}}]}', 'spec.pod.mounts.0'],
])('a warning tells that %s loses a part, without repeating it', (setting, path) => {
  const findings = findingsIn(hbaseWriter(setting));
  expect(findings).toEqual([
    expect.stringContaining(`warning: HBaseStreamWriter/h: ${path}: a part between its commas`),
  ]);
  expect(findings[0]).not.toContain('sesame');
});

test('a quoted comma, and a field that is left empty on purpose, are no warning', () => {
  expect(findingsIn(hbaseWriter('rowKey: {from: "a,b", concatenator: }\noptions:'))).toEqual([]);
});

test('text that is not UTF-8 is a warning in a setting or a password, and none in a comment', async () => {
  const spec = 'host: r\ndbTable: café\nmode: append\nview: users\nauthPasswordFrom: {secretKeyRef: {name: s, key: k}}';
  const secret = 'kind: Secret\nmetadata: {name: s}\nstringData: {k: päss}';
  const text = `# Grüße\n${view('name: users')}${object('RedisWriter', 'name: w', spec)}${secret}`;
  const file = join(tempFolder({ 'x.yaml': Buffer.from(text, 'latin1') }), 'x.yaml');
  const { stdout, stderr } = await runCli(['preview', '-f', file]);
  expect((stdout + stderr).match(/warning: .*/g)).toEqual([
    `warning: RedisWriter/w: spec.dbTable: ${DAMAGED_TEXT}`,
    `warning: Secret/s: stringData.k: ${DAMAGED_TEXT}`,
  ]);
});

test.each(['utf8', 'utf16le'] as const)(
  'a replacement character that is meant passes --strict in %s',
  async (encoding) => {
    const spec = `files: {path: 's3://bucket/a.csv'}\nsql: select replace(name, '\ufffd', '') as name from source`;
    const bytes = Buffer.from(`\ufeff${object('DataView', 'name: v', spec)}`, encoding);
    const result = await runCli(['validate', '--strict', '-f', tempFolder({ 'x.yaml': bytes })]);
    expect(result).toMatchObject({ code: 0, stdout: 'Checked 1 resource: no errors\n' });
  },
);

test('other kinds are skipped, also one that shares a name with ours', () => {
  const text =
    'apiVersion: apps/v1\nkind: Deployment\nspec: 5\n---\napiVersion: kibana.example.com/v1\nkind: DataView\n---\n- a list\n---\n';
  expect(catalogOf(text)).toMatchObject({ own: [], findings: [] });
});

test('objects that share a name are told apart by namespace', () => {
  const views = view('name: users, namespace: a', 'a.csv') + view('name: users, namespace: b', 'b.csv');
  const catalog = catalogOf(
    views + ['a', 'b', 'c'].map((namespace) => writer(`name: w, namespace: ${namespace}`)).join(''),
    'here',
  );
  expect(catalog.writers.map(({ resource, view }) => [resource.namespace, view.spec.files?.path])).toEqual([
    ['a', 'a.csv'],
    ['b', 'b.csv'],
  ]);
  expect(catalog.findings).toMatchObject([
    { severity: 'error', message: expect.stringContaining('for the namespace c') },
  ]);
});

test('a writer that is defined twice runs once, with a warning', () => {
  const catalog = catalogOf(view('name: users') + writer('name: w') + writer('name: w'), 'here');
  expect(catalog.writers).toHaveLength(1);
  expect(catalog.findings).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('replaces the one at x.yaml:7') },
  ]);
});

test('two writers with one checkpoint are a warning, unless their namespaces differ', () => {
  const sharing = (metadata: string) => writer(metadata, 'users\noptions: {checkpointLocation: a}');
  const text = view('name: users') + sharing('name: a') + sharing('name: b') + sharing('name: c, namespace: other');
  expect(findingsIn(text)).toEqual([
    expect.stringMatching(/warning: RedisWriter\/b: .*RedisWriter\/a has the same one/),
  ]);
});

describe("the editors' schemas", () => {
  const ajv = new Ajv();
  const folder = join(projectRoot, 'schemas');
  for (const file of readdirSync(folder)) ajv.addSchema(JSON.parse(readFileSync(join(folder, file), 'utf8')), file);
  const accepts = (text: string) => ajv.validate('sinkwright.json', valueOf(parseYaml({ file: '', text })[0]));

  test('accept every good manifest, and other kinds', () => {
    expect(CASES.filter(({ says, yaml }) => says === undefined && !accepts(yaml))).toEqual([]);
    expect(accepts('apiVersion: v1\nkind: Secret')).toBe(true);
  });

  test('refuse misspelt fields and values', () => {
    const misspelt = CASES.filter(
      ({ says, name }) => /^(refused|stalled)/.test(name) && /did you mean|put it in quotes/.test(says ?? ''),
    );
    expect(misspelt.length).toBeGreaterThan(4);
    expect(misspelt.filter(({ yaml }) => accepts(yaml))).toEqual([]);
  });
});
