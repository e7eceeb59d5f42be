import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellText } from '../../../src/columns/batch.ts';
import { openJson } from '../../../src/formats/json/format.ts';
import { JsonParser } from '../../../src/formats/json/parser.ts';
import { load } from '../../support/in-process.ts';

const OBJECTS = [
  '{"id": 9007199254740993, "price": 1.50, "tags": ["a b", {"n": 1e3}]}',
  '{"tags": null, "id": "\\u00e9\\n\\"", "price": true}',
];
const ROWS = [
  { id: '9007199254740993', price: '1.50', tags: '["a b",{"n":1e3}]' },
  { id: 'é\n"', price: 'true', tags: null },
];
const spread = OBJECTS.map((object) => object.replaceAll(', ', ',\n  '));

test.each([
  ['a.jsonl', `${OBJECTS.join('\n')}\n`],
  ['crlf.ndjson', `\ufeff${OBJECTS.join('\r\n\r\n')}`],
  ['lines.json', OBJECTS.join('\n')],
  ['array.json', `[${OBJECTS.join(',')}]`],
  ['array.jsonl', `[\n${OBJECTS.join(',\n')}]`],
  ['pretty.json', `[\n${spread.join(',\n')}\n]\n`],
  ['objects.json', spread.join('\n')],
])('%s keeps numbers as written and nested values as JSON', async (name, content) => {
  expect(await load({ [name]: content })).toMatchObject({ state: 'Complete', rows: ROWS });
});

test('a key that first appears in the last line is kept', async () => {
  const { rows } = await load({ 'a.jsonl': `${'{"id":1}\n'.repeat(50_000)}{"id":2,"late":"x"}\n` });
  expect(rows.at(-1)).toEqual({ id: '2', late: 'x' });
});

test('a key outside the schema is reported, and a missing one is null', async () => {
  const { rows, logged: warnings } = await load({ 'a.jsonl': '{"id":1,"new":2}\n' }, { schema: 'id int, name string' });
  expect(rows).toEqual([{ id: '1', name: null }]);
  expect(warnings).toEqual([expect.stringContaining('"new" is not in the schema')]);
});

test('a malformed line costs only itself', async () => {
  const lines = ['{"id":1}', '{"id":2,"x":}', '[1]', '{"id":3,"id":4}', '{"id":5} x', '{"id":"\\ud800"}', '{"id":6}'];
  const result = await load({ 'a.jsonl': lines.join('\n') }, {}, { writer: { badRows: { action: 'skip' } } });
  expect(result.rows).toEqual([{ id: '1' }, { id: '6' }]);
  expect(result.badRowSamples).toEqual([
    'a.jsonl, line 2, column 13: a JSON value was expected',
    'a.jsonl, line 3: is not a JSON object',
    'a.jsonl, line 4, column "id": the key appears twice',
    'a.jsonl, line 5, column 10: text follows the JSON object',
    'a.jsonl, line 6, column "id": holds half of a surrogate pair',
  ]);
});

test.each([
  ['[{"id":1},\n{"id":2}', 'a.json, line 2, column 9: the JSON array is cut short'],
  ['[{"id":1},\n {"id" 2}]', 'a.json, line 2, column 8: a colon was expected'],
  ['[{"id":1}] x', 'text follows the JSON array'],
  [`{"a":${'['.repeat(100_000)}}`, 'nested deeper than the limit of 128'],
  [
    JSON.stringify(Object.fromEntries(Array.from({ length: 4097 }, (_, key) => [key, 1]))),
    'more than the limit of 4096 keys',
  ],
])('a broken document fails the run (%#)', async (content, message) => {
  expect(await load({ 'a.json': content })).toMatchObject({
    state: 'Failed',
    message: expect.stringContaining(message),
  });
});

test('records with keys of their own are read in bounded batches', async () => {
  const content = Array.from({ length: 1500 }, (_, row) => `{"k${row}":${row}}\n`).join('');
  const { rows, batchSizes } = await load({ 'a.jsonl': content });
  expect(rows.map((row, index) => row[`k${index}`])).toEqual(Array.from({ length: 1500 }, (_, row) => String(row)));
  expect(Math.max(...batchSizes)).toBeLessThanOrEqual(1024);
});

test('any array of objects comes back whole, wherever its text is cut', async () => {
  const objects = fc.array(fc.dictionary(fc.string({ maxLength: 2 }), fc.jsonValue({ maxDepth: 2 })), { maxLength: 5 });
  const property = fc.property(objects, fc.nat(3), fc.nat(), (records, indent, cutAt) => {
    const bytes = Buffer.from(JSON.stringify(records, undefined, indent));
    const format = openJson(bytes, 0, true, false)!;
    const body = bytes.subarray(format.bodyOffset);
    const first = format.scan(body.subarray(0, cutAt % (body.length + 1)), false, 100);
    const read = [first, format.scan(body.subarray(first.consumed), true, 100)].flatMap(({ rows }) =>
      Array.from(
        { length: rows.rowCount },
        (_, row) =>
          new Map(
            rows.columns
              .map((column) => [column.name, cellText(column, row)] as const)
              .filter(([, text]) => text !== null),
          ),
      ),
    );
    const asText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
    expect(read).toEqual(
      records.map(
        (record) =>
          new Map(Object.entries(record).flatMap(([key, value]) => (value === null ? [] : [[key, asText(value)]]))),
      ),
    );
  });
  await fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('a damaged record is taken exactly when JSON.parse takes it', async () => {
  const text = '{"a":[1.5e3,-2,{"b":"x\\ny\\u00e9"}],"cc":true,"ddd":null}';
  const property = fc.property(
    fc.nat(text.length - 1),
    fc.constantFrom('', ...'"\\{}[],:e-.xu '),
    (at, replacement) => {
      const damaged = text.slice(0, at) + replacement + text.slice(at + 1);
      const parser = new JsonParser(Buffer.from(damaged), 1);
      parser.parseRecord(0, damaged.length);
      let valid = true;
      try {
        JSON.parse(damaged);
      } catch {
        valid = false;
      }
      expect(parser.scan(0).rows.rowCount, damaged).toBe(valid ? 1 : 0);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 3000 });
});

test('plain lines become the column value', async () => {
  expect((await load({ 'a.txt': ' 01 Ann \r\n\r\n"2,x\n' })).rows).toEqual([{ value: ' 01 Ann ' }, { value: '"2,x' }]);
});

test("decimalSeparator applies to a JSON string, and not to a number's own point", async () => {
  const view = { files: { decimalSeparator: ',' }, schema: 'number double, text double' };
  const { rows } = await load({ 'a.jsonl': '{"number":1.234,"text":"1.234"}\n' }, view);
  expect(rows).toEqual([{ number: '1.234', text: '1234.0' }]);
});
