// Typed values, from a file to Redis, against what Spark stored and what real Java and Flink make of the same rows.
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { run } from '../../../scripts/tools/cache.js';
import { compileJava, java, mavenClassPath } from '../../../scripts/tools/java.ts';
import { projectRoot } from '../../support/folders.ts';
import { at, contents, jsonLines, load, table, useRedis } from './support.ts';

const redis = useRedis();
let askJvm: (...requests: object[]) => Promise<any[][]>;

beforeAll(async () => {
  const artifacts = ['csv', 'json', 'table-common'].map((name) => `org.apache.flink:flink-${name}:1.20.3`);
  const jars = await mavenClassPath('flink', artifacts);
  const classes = await compileJava([join(import.meta.dirname, 'JvmForms.java')], jars);
  const args = ['-XX:TieredStopAtLevel=1', '-cp', classes + delimiter + jars, 'JvmForms'];
  askJvm = async (...requests) => {
    const output = await run(await java(), args, { input: jsonLines(...requests) });
    return output.split('\n', requests.length).map((line) => JSON.parse(line));
  };
});

const hex = (latin1: string) => Buffer.from(latin1, 'latin1').toString('hex');
const plain = (options: object) => ({ inlong: { ...at(redis), ...options } });

describe('the rows that Spark and Flink stored', () => {
  const fixture = (name: string) => readFileSync(join(projectRoot, 'test/fixtures/redis', name), 'utf8');
  const files = { 'rows.jsonl': fixture('rows.jsonl') };
  const stored = fixture('stored.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const values =
    's string, b boolean, i8 tinyint, i16 smallint, i32 int, i64 bigint, f float, d double, dec decimal(20,8), price decimal(10,2), day date, ts timestamp';

  test('as hashes, with the DDL for a reader in status, and the schema key left alone', async () => {
    await redis.cli('SET', '_spark:t:schema', 'left by Spark');
    const status = await load({ ...at(redis), ...table(), mode: 'overwrite' }, files, {
      schema: `id bigint, ${values}`,
    });
    expect(await contents(redis)).toEqual({
      '_spark:t:schema': 'left by Spark',
      ...Object.fromEntries(stored.map((row) => [`t:${row.id}`, row.hash])),
    });
    expect(status.readerSchema).toBe(`id bigint, ${values.replace(/decimal\(.*?\)/g, 'string')}`);
  });

  test('in the binary model', async () => {
    const status = await load({ ...at(redis), ...table({ model: 'binary' }) }, files, {
      schema: `id bigint, ${values}`,
    });
    const ours = await contents(redis, { latin1: true });
    const [fromUs, fromSpark] = await askJvm(
      { op: 'deserialize', rows: stored.map((row) => hex(ours[`t:${row.id}`])) },
      { op: 'deserialize', rows: stored.map((row) => row.binaryHex) },
    );
    expect(fromUs).toEqual(fromSpark);
    expect(hex(ours['t:1'])).toBe(stored[0].binaryHex);
    expect(status.readerSchema).toBe(`id bigint, ${values}`);
  });

  test.each([
    ['csv', 'flinkCsv'],
    ['json', 'flinkJson'],
  ])("in Flink's %s", async (format, field) => {
    await load(plain({ format }), files, { schema: `id string, ${values}` });
    expect(await contents(redis)).toEqual(Object.fromEntries(stored.map((row) => [row.id, row[field]])));
  });
});

describe('seeded random rows', () => {
  const integer = (bits: bigint) => fc.bigInt({ min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n }).map(String);
  const fromBits = (bytes: number, read: (buffer: Buffer) => number) =>
    fc.uint8Array({ minLength: bytes, maxLength: bytes }).map((bits) => read(Buffer.from(bits)));
  const everyday = fc
    .tuple(fc.integer(), fc.integer({ min: -12, max: 12 }))
    .map(([n, power]) => Number(`${n}e${power}`));
  const numberText = (value: number) => (Object.is(value, -0) ? '-0.0' : String(value));
  const decimal = (precision: number, scale: number) =>
    fc
      .tuple(fc.boolean(), fc.stringMatching(new RegExp(`^[0-9]{1,${precision}}$`)), fc.nat(precision))
      .map(([negative, random, zeros]) => {
        const digits = (random + '0'.repeat(zeros % 2 ? 0 : zeros)).slice(0, precision).padStart(scale + 1, '0');
        return (negative ? '-' : '') + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
      });
  const moment = (from: string, to: string) =>
    fc.date({ min: new Date(from), max: new Date(to), noInvalidDate: true }).map((date) => date.toISOString());
  const fraction = fc.stringMatching(/^(\.[0-9]{1,6})?$/);
  const characters = fc.constantFrom(...'aZ09 ,;|"\'\\/-.~\t\n\r\0\b\x1f\x7féЖ€東\u2028😀');
  const string = fc.oneof(
    fc.string({ unit: characters, maxLength: 4 }),
    fc.string({ unit: fc.constantFrom(...'az~é東😀'), minLength: 15, maxLength: 26 }),
    fc.string({ unit: 'binary' }),
  );
  // Java's own calendar has no 5 to 14 October 1582, and its zones no history before 1900.
  const old = moment('0001-01-02', '1899-12-01').filter((text) => !text.startsWith('1582-10'));

  /** Name, Spark's type, Flink's type, values. */
  type Kind = [string, string, string, fc.Arbitrary<unknown>];
  const scalars: Kind[] = [
    ['s', 'string', 'STRING', string],
    ['b', 'boolean', 'BOOLEAN', fc.boolean()],
    ['i8', 'tinyint', 'TINYINT', integer(8n)],
    ['i16', 'smallint', 'SMALLINT', integer(16n)],
    ['i32', 'int', 'INT', integer(32n)],
    ['i64', 'bigint', 'BIGINT', fc.oneof(integer(64n), integer(40n))],
    [
      'f',
      'float',
      'FLOAT',
      fc
        .oneof(
          fc.float(),
          everyday,
          fromBits(4, (bits) => bits.readFloatBE()),
          fc.constant(Buffer.from('15ae43fd', 'hex').readFloatBE()),
        )
        .map((value) => numberText(Math.fround(value))),
    ],
    [
      'd',
      'double',
      'DOUBLE',
      fc
        .oneof(
          fc.double(),
          everyday,
          fromBits(8, (bits) => bits.readDoubleBE()),
        )
        .map(numberText),
    ],
    ['price', 'decimal(10,2)', 'DECIMAL(10,2)', decimal(10, 2)],
    ['wide', 'decimal(38,18)', 'DECIMAL(38,18)', decimal(38, 18)],
    ['whole', 'decimal(20,0)', 'DECIMAL(20,0)', decimal(20, 0)],
    ['dt', 'date', 'DATE', fc.oneof(moment('1980-01-01', '2036-01-01'), old).map((text) => text.slice(0, 10))],
    [
      'ts',
      'timestamp',
      'TIMESTAMP(6)',
      fc.oneof(
        fc.tuple(moment('1980-01-01', '2036-01-01'), fraction).map(([text, rest]) => `${text.slice(0, 19)}${rest}Z`),
        fc.tuple(old, fraction).map(([text, rest]) => `${text.slice(0, 10)} ${text.slice(11, 19)}${rest}`),
        // In Oslo, both are half past two.
        fc.constantFrom('2024-10-27T00:30:00Z', '2024-10-27T01:30:00Z'),
      ),
    ],
    ['bin', 'binary', 'BYTES', fc.uint8Array({ maxLength: 30 }).map((bytes) => Buffer.from(bytes).toString('base64'))],
  ];
  const nullable = (values: fc.Arbitrary<unknown>) => fc.option(values, { freq: 8 });
  const arrayOf = ([name, spark, flink, values]: Kind): Kind => [
    `${name}_list`,
    `array<${spark}>`,
    `ARRAY<${flink}>`,
    fc.array(nullable(values), { maxLength: 3 }),
  ];
  const mapOf = ([name, spark, flink, values]: Kind): Kind => [
    `${name}_map`,
    `map<string,${spark}>`,
    `MAP<STRING,${flink}>`,
    fc.dictionary(
      string.map((key) => `k${key}`),
      nullable(values),
      { maxKeys: 3 },
    ),
  ];
  const structOf = (kinds: Kind[]): Kind => [
    'nested',
    `struct<${kinds.map(([name, spark]) => `${name}:${spark}`)}>`,
    `ROW<${kinds.map(([name, , flink]) => `${name} ${flink}`)}>`,
    fc.record(Object.fromEntries(kinds.map(([name, , , values]) => [name, nullable(values)]))),
  ];

  async function sample(kinds: Kind[], count: number) {
    const [, , type, values] = structOf(kinds);
    const rows = (await fc.sample(values, { seed: 20_240_305, numRuns: count })) as Record<string, unknown>[];
    const schema = `id string, ${kinds.map(([name, spark]) => `${name} ${spark}`)}`;
    const files = () => ({ 'rows.jsonl': jsonLines(...rows.map((row, id) => ({ id: String(id), ...row }))) });
    return { type, rows, schema, files };
  }

  test.each(['UTC', 'Europe/Oslo', 'America/Sao_Paulo'])('are what a JVM in %s holds and prints', async (timeZone) => {
    const { type, rows, schema, files } = await sample(scalars, 1500);
    rows.push({ s: 'é😀\0'.repeat(7000) }, { s: 'x'.repeat(65_535) }, { s: 'x'.repeat(65_536) });
    await load({ ...at(redis), ...table(), timeZone }, files(), { schema });
    await load({ ...at(redis), ...table({ model: 'binary' }), dbTable: 'b', timeZone }, files(), { schema });
    const ours = await contents(redis, { latin1: true });
    const [expected, deserialized] = await askJvm(
      { op: 'describe', type, timeZone, rows },
      { op: 'deserialize', timeZone, rows: rows.map((_, id) => hex(ours[`b:${id}`])) },
    );
    expected.forEach((values: ([string, string] | null)[], id) => {
      expect(deserialized[id]).toEqual([['java.lang.String', String(id), ''], ...values]);
      const fields = scalars.flatMap(([name], index) => {
        const text = values[index]?.[1];
        return text === undefined
          ? []
          : [[name, Buffer.from(text, name === 'bin' ? 'base64' : 'utf8').toString('latin1')]];
      });
      expect(ours[`t:${id}`]).toEqual(Object.fromEntries(fields));
    });
  });

  const flat = [...scalars, ...scalars.map(arrayOf), structOf(scalars)];
  const deep = [...flat, ...scalars.map(mapOf), arrayOf(structOf([mapOf(arrayOf(scalars[0])), scalars[12]]))];
  const FORMATS = [
    { format: 'csv' },
    { format: 'csv', 'csv.field-delimiter': '|', 'csv.array-element-delimiter': '~', 'csv.null-literal': 'n/a' },
    { format: 'csv', 'csv.field-delimiter': '\\t', 'csv.quote-character': "'", 'csv.escape-character': '/' },
    { format: 'csv', 'csv.field-delimiter': '\\u0001', 'csv.disable-quote-character': 'true' },
    { format: 'csv', 'csv.field-delimiter': '§', 'csv.write-bigdecimal-in-scientific-notation': 'false' },
    { format: 'json' },
    {
      format: 'json',
      'json.timestamp-format.standard': 'ISO-8601',
      'json.encode.decimal-as-plain-number': 'true',
      'json.encode.ignore-null-fields': 'true',
    },
  ];

  test('are what Flink writes, under each option of its formats', async () => {
    const timeZone = 'Europe/Oslo';
    const samples = { csv: await sample(flat, 400), json: await sample(deep, 400) } as Record<string, any>;
    const requests = FORMATS.map((options) => {
      const { type, rows } = samples[options.format];
      const documented = options.format === 'csv' ? { 'csv.write-bigdecimal-in-scientific-notation': 'true' } : {};
      return { op: 'format', type, timeZone, rows, options: { ...documented, ...options } };
    });
    const answers = await askJvm(...requests);
    for (const [db, options] of FORMATS.entries()) {
      const { files, schema } = samples[options.format];
      await load({ ...plain({ ...options, database: db }), timeZone }, files(), { schema });
      const ours = await contents(redis, { db });
      const differing = answers[db].findIndex((value, id) => value !== ours[id]);
      expect.soft(ours[differing], JSON.stringify(options)).toBe(answers[db][differing]);
      expect(Object.keys(ours)).toHaveLength(400);
    }
  });
});
