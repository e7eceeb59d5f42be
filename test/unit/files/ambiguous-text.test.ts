import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CharsetDecoder } from '../../../src/formats/text/decoder.ts';
import { fileText } from '../../../src/connectors/files/file-text.ts';
import { load } from '../../support/in-process.ts';

const SKIP = { writer: { badRows: { action: 'skip' } } };
const read = (content, files = {}, options = {}) => load({ 'a.csv': content }, { files }, options);
const reasonsOf = ({ warnings }) => warnings.map(({ reason }) => reason);

describe('stray quotes', () => {
  const FILMS = 'id\ttitle\tyear\n1\t"Quiet Hours\t1999\n2\tPlain\t2000\n3\tSingle 12"\t2001\n4\tHarbour\t1977\n';
  test.each(
    Object.entries({
      tabs: FILMS,
      'commas and CRLF': FILMS.replaceAll('\t', ',').replaceAll('\n', '\r\n'),
      'neighbouring lines': 'id,title,year\n1,"Quiet,1999\n2,Single 12",unknown\n',
      'the last column': 'id,title\na,"Quiet\nb,Plain\nc,Single 12"\n',
      'the first column': 'title,id\n"Quiet,a\nSingle 12",b\n',
      'ditto marks': 'id,city,x\n1,",a\n2,",b\n',
      'an empty and a short line between': 'id,t,y\n1,"Quiet,1\n\n2,x\n3,y,3\n4,12",4\n',
      'closed in another column': 'id,t,y\n1,"Quiet,1\n2,x,2\n3,y,12"\n',
      'closed by a later value in quotes': 'id,t,y\n1,"Quiet,1\n2,x,2\n3,"a, b",3\n',
      'opened in the header': 'id,"title,year\na,b,c\nd,12",e\n',
    }),
  )('%s: refused, also where bad rows are skipped', async (name, content) => {
    const result = await read(content, name.includes('header') ? { delimiter: ',' } : {}, SKIP);
    expect(result).toMatchObject({ state: 'Failed', reason: 'BadInput', rows: [] });
    expect(result.message).toMatch(/^a.csv, line \d, column \d: .*whole rows.*files.quote.*files.multiLine/);
  });

  test('each setting decides', async () => {
    const ids = async (files) => (await read(FILMS, files, SKIP)).rows.map(({ id }) => id);
    expect(await ids({ quote: '' })).toEqual(['1', '2', '3', '4']);
    expect(await ids({ multiLine: true })).toEqual(['1', '4']);
    expect(await ids({ multiLine: false })).toEqual(['2', '3', '4']);
  });

  test('across the end of a segment', async () => {
    const content = `id,t\n${'1,a\n'.repeat(16_383)}2,"b\n${`3,${'c'.repeat(100)}\n`.repeat(20_000)}4,d"\n`;
    expect((await read(content)).message).toContain('line 16385, column 3: this quote encloses');
  });

  test.each([
    ['id,address', '1,"@"', '12 Main St\nSpringfield, IL'],
    ['id,address,land', 'a,"@",US', '12 Main St, Apt 4\nSpringfield, IL'],
    ['id,letter,x', 'a,"@",b', 'Dear Bob,\nyes, no, maybe\nthanks, Al'],
    ['id,json', '1,"@"', '{\n  "a": [1,2],\n  "b": 2\n}'],
    ['id,table,x', '1,"@",2', 'a,b,c\n1,2,3\n4,5,6'],
    ['id\tnote', '1\t"@"', 'one, two\r\nthree\tfour\tfive'],
  ])('line breaks in a value are read: %s', async (header, row, value) => {
    const result = await read(`${header}\n${row.replace('@', value.replaceAll('"', '""'))}\n`);
    expect(result.rows.map((cells) => Object.values(cells)[1])).toEqual([value]);
    expect(reasonsOf(result)).not.toContain('QuoteGuessed');
  });

  test.each([
    ['id,address\n1,"Main St\nSpringfield,IL"\n', 'Main St\nSpringfield,IL'],
    ['note\n"one\ntwo"\n', 'one\ntwo'],
  ])('lines that only have the width of rows are a value, with a warning', async (content, value) => {
    const result = await read(content);
    expect([result.rows.map((row) => Object.values(row).at(-1)), reasonsOf(result)]).toEqual([
      [value],
      ['QuoteGuessed'],
    ]);
    expect(reasonsOf(await read(content, { multiLine: true }))).toEqual([]);
  });
});

describe('a title, or the header of one column', () => {
  test.each([
    ['tags\nred|blue\ngreen|red\nblue|black\n', 1, { skipRows: 0 }, 3],
    ['tags\nred\nblue\ngreen;red\n', 3, { skipRows: 0 }, 3],
    ['mail\na@b.c;d@e.f\ng@h.i;j@k.l\n', 1, { skipRows: 0 }, 2],
    ['name\nSmith, John\nDoe, Jane\n', 1, { delimiter: '\t' }, 2],
  ])('%j is refused', async (content, lines, oneColumn, count) => {
    expect((await read(content)).message).toContain(`For a title, set files.skipRows to ${lines};`);
    expect((await read(content, oneColumn)).rows.map((row) => Object.keys(row).length)).toEqual(Array(count).fill(1));
    expect(
      Object.keys((await read(`${content}x${/[|;,]/.exec(content)}y\n`, { skipRows: lines })).rows[0]),
    ).toHaveLength(2);
  });

  test.each(['People\n\nname,city\nAl,Rome\n', 'People,\nname,city\nAl,Rome\n', 'People\nname,id\nAl,u1\n'])(
    '%j has a title',
    async (content) => {
      expect(await read(content)).toMatchObject({ rows: [{ name: 'Al' }], warnings: [{ reason: 'TitleGuessed' }] });
    },
  );
});

test.each([
  ['a;b\nc;d\n', 'SeparatorGuessed', { delimiter: ';' }],
  ['a, b\nc, d\n', 'SeparatorGuessed', { delimiter: ', ' }],
  ['1,Al\n2,Bo\n', 'HeaderGuessed', { header: false }],
  [Buffer.from('a,b\né,d\n', 'latin1'), 'EncodingGuessed', { encoding: 'latin1' }],
  [Buffer.from('a,b\nc,d\n', 'utf16le'), 'EncodingGuessed', { encoding: 'utf-16le' }],
])('guess %# is a warning until a setting decides', async (content, reason, files) => {
  const message = expect.stringContaining(`files.${Object.keys(files)[0]}`);
  expect((await read(content)).warnings).toEqual([{ reason, message }]);
  expect((await read(content, files)).warnings).toEqual([]);
});

test('a setting that does not apply is a warning', async () => {
  expect(reasonsOf(await read('\ufeffa\nb\n', { encoding: 'latin1' }))).toEqual(['SettingIgnored']);
  expect(reasonsOf(await read('\ufeffa\nb\n', { encoding: 'UTF8' }))).toEqual([]);
  expect(reasonsOf(await load({ 'a.txt': 'a|b\n' }, { files: { delimiter: '|' } }))).toEqual(['SettingIgnored']);
});

test('the encoding does not depend on the size of the chunks', async () => {
  const plain = (length) => Buffer.alloc(length, 'a\n');
  const lateLatin = Buffer.concat([plain((1 << 18) - 1), Buffer.from([0xe9]), plain(9)]);
  const damagedUtf8 = Buffer.concat([Buffer.from([0xe9]), plain(1 << 19), Buffer.from('éé')]);
  for (const size of [1 << 12, 1 << 18, 1 << 20]) {
    const encodings: string[] = [];
    for (const bytes of [lateLatin, damagedUtf8]) {
      const decoder = new CharsetDecoder(undefined);
      const chunks = (async function* () {
        for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      })();
      await Array.fromAsync(fileText('a', chunks, decoder, { bytesRead: 0 }));
      encodings.push(decoder.encoding);
    }
    expect(encodings).toEqual(['windows-1252', 'utf-8']);
  }
});

describe('what is not text is refused by name', () => {
  const TEXT = 'id,name\n1,a\n';
  const LONG = `id\n${Array.from({ length: 3000 }, (_, row) => row * 7919).join('\n')}`;
  const hex = (digits) => Buffer.concat([Buffer.from(digits, 'hex'), Buffer.from(TEXT)]);
  const hadoopSnappy = hex('0000000c0000000e0c2c');
  test.each([
    ['a', hex('425a6839314159265359'), 'is bzip2'],
    ['a', hex('fd377a585a000004'), 'is xz'],
    ['a', hex('5d00008000'), 'is LZMA'],
    ['a', hex('04224d186440a7'), 'is LZ4'],
    ['a', hex('ff060000734e61507059'), 'is Snappy'],
    ['a.snappy', hadoopSnappy, 'is Snappy'],
    ['a', hadoopSnappy, "is Hadoop's Snappy, LZ4 or LZO"],
    ['a', hex('894c5a4f000d0a1a0a'), 'is LZO'],
    ['a', deflateSync(TEXT), 'is deflate'],
    ['a.deflate', deflateSync(TEXT, { level: 1 }), 'is deflate'],
    ['a.csv.br', brotliCompressSync(TEXT), 'is Brotli'],
    ['a', brotliCompressSync(LONG), 'is binary'],
    ['a', hex('4f52431100000a06'), 'is ORC'],
    ['a', 'Obj\x01\x04\x16avro.schema', 'is Avro'],
    ['a', hex('5041523115'), 'is Parquet, not text; set files.format to parquet'],
    ['a', 'SEQ\x06"org.apache', 'is a Hadoop SequenceFile'],
    ['a.tar.gz', gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`), 'is a tar archive inside gzip'],
    ['a', gzipSync(gzipSync(TEXT)), 'is gzip inside gzip'],
  ])('%s %#', async (name, content, message) => {
    for (const format of ['csv', 'jsonl', 'text'])
      expect((await load({ [name]: content }, { files: { format } }, SKIP)).message).toContain(`${name}: ${message}`);
  });

  test.each([
    ['a', 'ORCID,name'],
    ['a', 'PAR1,x^2'],
    ['a', 'x^2,y'],
    ['sites.com.br', 'São Paulo'],
  ])('%s that holds %s is text', async (name, value) => {
    expect((await load({ [name]: `${value}\n` }, { files: { format: 'text' } })).rows).toEqual([{ value }]);
  });
});

test.each(['utf-16le', 'utf-16be'])(
  'in %s, half a character is damage, unless its other half follows',
  async (encoding) => {
    const bytes = Buffer.from('a😀\ud83dx', 'utf16le');
    if (encoding === 'utf-16be') bytes.swap16();
    const decoder = new CharsetDecoder(encoding);
    const parts = [await decoder.decode(bytes.subarray(0, 4), false), await decoder.decode(bytes.subarray(4), true)];
    expect(Buffer.concat(parts).toString('hex')).toBe('61f09f9880ffffff78');
  },
);
