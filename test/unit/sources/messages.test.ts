import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellText, RowKind } from '../../../src/columns/batch.ts';
import { parseMessages } from '../../../src/formats/messages/parse.ts';
import { MessageList } from '../../../src/formats/messages/message-list.ts';
import type { ParserSettings } from '../../../src/formats/messages/parser.ts';

type Message = string | Buffer | { tombstone: string };

/** What becomes of each message: its rows, or the reason for its rejection. */
function outcomes(messages: Message[], settings: Partial<ParserSettings>, most = Infinity) {
  const list = new MessageList(0);
  for (const message of messages) {
    const isTombstone = typeof message === 'object' && 'tombstone' in message;
    list.add(Buffer.from(isTombstone ? message.tombstone : message));
    if (isTombstone) list.markTombstone();
  }
  const all: any[] = messages.map(() => []);
  for (let first = 0; first < list.count;) {
    const full = { format: 'json', names: ['a', 'b'], tombstones: 'skip', ...settings } as ParserSettings;
    const { rows, rejected, count, passedOver } = parseMessages(
      list,
      first,
      list.endOfRun(first, most, Infinity),
      full,
      () => {},
    );
    for (let row = 0; row < rows.rowCount; row++) {
      const cells = rows.columns
        .map((column) => [column.name, cellText(column, row)])
        .filter(([, text]) => text !== null);
      all[first + rows.records[row]].push([rows.kinds?.[row] ?? RowKind.insert, Object.fromEntries(cells)]);
    }
    for (const { record, reason } of rejected) {
      expect(all[first + record]).toEqual([]);
      all[first + record] = reason;
    }
    expect(count).toBeGreaterThan(0);
    expect(all.slice(first, first + count).filter((outcome) => outcome.length === 0)).toHaveLength(passedOver);
    first += count;
  }
  return all;
}

const SOUND = {
  json: ['{"a":1}', '{"b":"x\\ny","a":null}', '{ "c" : [1, 2] }\n', '{}'],
  csv: ['1,2', '"x""y",\n', ',', '"a\nb",é'],
  'debezium-json': [
    '{"op":"c","after":{"a":1}}',
    '{"before":{"a":1,"b":"\\""},"after":{"c":2},"op":"u"}',
    '{"schema":{},"payload":{"op":"d","before":{"b":1},"after":null}}',
    '{"op":"m"}',
  ],
};

test.for(Object.keys(SOUND) as (keyof typeof SOUND)[])(
  'a %s message fares the same alone, beside any others, and however they are cut',
  async (format) => {
    const sound = fc.constantFrom(...SOUND[format]);
    const damaged = fc
      .tuple(sound, fc.nat(40), fc.nat(3), fc.constantFrom('', '"', '\\', '\n', '}', '{', ',', '\xff', '\xc3', '\0'))
      .map(([text, at, cut, added]) =>
        Buffer.from(text.slice(0, at) + added + text.slice(at + cut * cut * cut), 'latin1'),
      );
    const tombstone = fc.constantFrom('', 'k', '{"a":1}', '{"a":').map((key) => ({ tombstone: key }));
    const tombstones = fc.constantFrom('skip', 'delete', 'deleteByKeyColumn' as const);
    const list = fc.array(fc.oneof(sound, damaged, damaged, tombstone), { maxLength: 12 });
    await fc.assert(
      fc.property(list, tombstones, fc.integer({ min: 1, max: 12 }), (messages, tombstones, most) => {
        const alone = messages.map((message) => outcomes([message], { format, tombstones })[0]);
        expect(outcomes(messages, { format, tombstones }, most)).toEqual(alone);
      }),
      { seed: 6, numRuns: 1000 },
    );
  },
);

test('a Debezium update is two rows of one record, or none', () => {
  const update = (before: string, after: string) => `{"before":${before},"after":${after},"op":"u"}`;
  const messages = [
    update('{"a":1.50}', '{"a":2}'),
    update('{"a":1}', '{"a":2,"a":3}'),
    update('{"a":1}', 'null'),
    '{"a":1}',
  ];
  expect(outcomes(messages, { format: 'debezium-json' })).toEqual([
    [
      [RowKind.updateBefore, { a: '1.50' }],
      [RowKind.updateAfter, { a: '2' }],
    ],
    'the key appears twice',
    'is an update with no object in "after"',
    expect.stringContaining('not a Debezium change event'),
  ]);
});

test('an update that does not fit beside earlier keys goes whole into the next segment', () => {
  const wide = (prefix: string) =>
    Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [prefix + index, '1']));
  const events = [
    { op: 'c', after: wide('a') },
    { op: 'u', before: { x: '1' }, after: wide('b') },
    { op: 'u', before: wide('c'), after: wide('d') },
    { op: 'c', after: { y: '1' } },
  ];
  expect(
    outcomes(
      events.map((event) => JSON.stringify(event)),
      { format: 'debezium-json' },
    ),
  ).toEqual([
    [[RowKind.insert, wide('a')]],
    [
      [RowKind.updateBefore, { x: '1' }],
      [RowKind.updateAfter, wide('b')],
    ],
    'has more than the limit of 4096 keys',
    [[RowKind.insert, { y: '1' }]],
  ]);
});

test("a tombstone's key is its row, with or without Kafka Connect's wrapping", () => {
  const keys = ['{"id":7}', '{"schema":{"type":"struct"},"payload":{"id":7}}', '7'].map((tombstone) => ({ tombstone }));
  const deletion = [[RowKind.delete, { id: '7' }]];
  expect(outcomes(keys, { tombstones: 'delete' })).toEqual([
    deletion,
    deletion,
    expect.stringContaining('metadataColumns.key'),
  ]);
});

test('a message past the size limit, or for a schema registry, is refused alone', () => {
  expect(outcomes([`{"a":"${'x'.repeat(16 << 20)}"}`, '\0\0\0\0\x01{}', '{"a":1}'], {})).toEqual([
    'is larger than the limit of 16 MiB',
    expect.stringContaining('schema registry'),
    [[RowKind.insert, { a: '1' }]],
  ]);
});

test.each([
  [{ table: 'orders' }, ['SeveralTables']],
  [{ database: 'other' }, ['SeveralTables']],
  [{}, []],
])("Canal's events of another table are noticed in a later segment too: %j", (other, expected) => {
  const list = new MessageList(0);
  const event = { database: 'shop', table: 'users', type: 'INSERT', data: [{ id: '1' }] };
  for (const message of [event, { ...event, ...other }]) list.add(Buffer.from(JSON.stringify(message)));
  const [settings, reasons] = [{ format: 'canal-json', tombstones: 'skip' } as ParserSettings, [] as string[]];
  for (const first of [0, 1]) parseMessages(list, first, first + 1, settings, (reason) => void reasons.push(reason));
  expect(reasons).toEqual(expected);
});
