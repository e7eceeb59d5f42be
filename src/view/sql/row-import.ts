import { writeFileSync } from 'node:fs';
import { ASCII } from '../../columns/ascii.ts';
import { type Column, NULL, type RowBatch } from '../../columns/batch.ts';
import { ByteWriter } from '../../columns/bytes.ts';
import { type ColumnType, isNested } from '../../columns/types.ts';
import { quoteName, quoteText } from '../../duckdb/database.ts';
import { toDuckDb } from '../../duckdb/types.ts';
import { wallText } from '../../encoding/time-zone.ts';
import { noteShortLivedBytes } from '../../support/memory.ts';

const { LF, QUOTE, COMMA } = ASCII;

function writeQuoted(out: ByteWriter, bytes: Buffer, start: number, end: number): void {
  const target = out.reserve((end - start) * 2 + 2);
  let to = out.length;
  target[to++] = QUOTE;
  for (let at = start; at < end; at++) if ((target[to++] = bytes[at]) === QUOTE) target[to++] = QUOTE;
  target[to++] = QUOTE;
  out.length = to;
}

/** Where a timestamp's fraction begins in its stored text. */
const FRACTION_AT = 19;

function writeCell(
  out: ByteWriter,
  { type, bytes, starts, ends, epochSeconds }: Column,
  row: number,
  inUtc: boolean,
): void {
  const start = starts[row];
  if (start === NULL) return;
  if (type.kind === 'binary') return out.text(`"${bytes.toString('base64', start, ends[row])}"`);
  if (!epochSeconds || inUtc) return writeQuoted(out, bytes, start, ends[row]);
  out.text(wallText(epochSeconds[row]));
  out.append(bytes, start + FRACTION_AT, ends[row]);
}

/** DuckDB's cast from JSON would misread base64, and take a local time for UTC. */
const READ_AS_TEXT = /"kind":"(binary|timestamp)"/g;

function withTextParts(type: ColumnType): ColumnType {
  return JSON.parse(JSON.stringify(type).replace(READ_AS_TEXT, '"kind":"string"')) as ColumnType;
}

/** Gives the parts of a value that were read as text their types. */
function convertParts(value: string, type: ColumnType, depth = 0): string {
  if (JSON.stringify(type).search(READ_AS_TEXT) < 0) return value;
  const item = `item${depth}`;
  const below = (part: string, partType: ColumnType): string => convertParts(part, partType, depth + 1);
  switch (type.kind) {
    case 'array':
      return `list_transform(${value}, lambda ${item}: ${below(item, type.element)})`;
    case 'map':
      return `map_from_entries(list_transform(map_entries(${value}), lambda ${item}: {key: ${below(`${item}.key`, type.key)}, value: ${below(`${item}.value`, type.value)}}))`;
    case 'struct': {
      const fields = type.fields.map(
        ({ name, type: part }) => `${quoteText(name)}: ${below(`struct_extract(${value}, ${quoteText(name)})`, part)}`,
      );
      return `CASE WHEN ${value} IS NOT NULL THEN {${fields.join(', ')}} END`;
    }
    case 'timestamp':
      return `${value}::TIMESTAMP::TIMESTAMPTZ`;
    default:
      return `from_base64(${value})`;
  }
}

function fromText(text: string, type: ColumnType): string {
  if (type.kind === 'timestamp') return `make_timestamptz(epoch_us(${text}::TIMESTAMP))`;
  const cast = `${text}${isNested(type) ? '::JSON' : ''}::${toDuckDb(withTextParts(type))}`;
  return convertParts(`(${cast})`, type);
}

/** Hands rows to DuckDB through a scratch file, which is far faster than appending values one by one. */
export class RowImport {
  private readonly file: string;
  private readonly inUtc: boolean;
  private readonly out = new ByteWriter(1 << 16);

  constructor(file: string, timeZone: string) {
    this.file = file;
    this.inUtc = timeZone === 'UTC';
  }

  /** A query that gives these rows, valid until the next call. */
  stage({ columns, rowCount }: RowBatch): string {
    const { out } = this;
    out.length = 0;
    for (let row = 0; row < rowCount; row++) {
      // A first field that is never empty keeps a row of nulls from passing for a blank line.
      out.byte(0x30);
      for (const column of columns) {
        out.byte(COMMA);
        writeCell(out, column, row, this.inUtc);
      }
      out.byte(LF);
    }
    writeFileSync(this.file, out.written());
    // The engine reckons garbage by what it sends, and a query may send little or nothing of its input.
    noteShortLivedBytes(4 * out.length);
    const selected = columns.map(
      ({ name, type }, index) => `${fromText(`c${index}`, type)} AS ${quoteName(name || `_c${index}`)}`,
    );
    const declared = ['lead', ...columns.map((_, index) => `c${index}`)].map((name) => `${name}: 'VARCHAR'`);
    const size = out.length + 1024;
    return `SELECT ${selected.join(', ') || 'NULL::VARCHAR AS _c0'} FROM read_csv(${quoteText(this.file)}, columns = {${declared.join(', ')}},
      auto_detect = false, header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false,
      hive_partitioning = false, buffer_size = ${size}, max_line_size = ${size})`;
  }
}
