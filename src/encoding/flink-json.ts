import type { InlongOptions } from '../api/writers/redis/inlong.ts';
import { ASCII } from '../columns/ascii.ts';
import { NULL } from '../columns/batch.ts';
import { type ColumnType, type Field, isNested } from '../columns/types.ts';
import { NestedReader } from './flink-nested.ts';
import { writeBase64, writeFlinkDecimal, writeFlinkTimestamp } from './flink-scalars.ts';
import { ByteSearch, type Cells, type Constant, constantOf, type Words, WordWriter } from './words.ts';

const { SPACE, QUOTE, COMMA, NINE, COLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE } = ASCII;
const NULL_TEXT = constantOf(Buffer.from('null'));
const NEEDS_CARE = new ByteSearch(SPACE, QUOTE, BACKSLASH);
const SHORT_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\b': 'b',
  '\t': 't',
  '\n': 'n',
  '\f': 'f',
  '\r': 'r',
};

/** Flink's JSON takes only maps whose keys are strings. */
export function fitsFlinkJson(type: ColumnType): boolean {
  if (type.kind === 'array') return fitsFlinkJson(type.element);
  if (type.kind === 'map') return type.key.kind === 'string' && fitsFlinkJson(type.value);
  return type.kind !== 'struct' || type.fields.every((field) => fitsFlinkJson(field.type));
}

function escaped(character: string): string {
  return `\\${SHORT_ESCAPES[character] ?? `u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`}`;
}

function writeString({ bytes, view }: Words, start: number, end: number, out: WordWriter): void {
  if (NEEDS_CARE.scan(view, start, end) !== 0) return writeEscaped(bytes, start, end, out);
  out.quoted(view, start, end);
}

/** As Jackson writes UTF-8: a character past U+FFFF becomes two escapes. */
function writeEscaped(bytes: Buffer, start: number, end: number, out: WordWriter): void {
  const target = out.reserve(6 * (end - start) + 2);
  let at = out.length;
  target[at++] = QUOTE;
  for (let from = start; from < end; from++) {
    const byte = bytes[from];
    if (byte >= SPACE && byte < 0xf0 && byte !== QUOTE && byte !== BACKSLASH) target[at++] = byte;
    else if (byte < 0xf0) at += target.write(escaped(String.fromCharCode(byte)), at);
    else {
      const pair = bytes.toString('utf8', from, (from += 3) + 1);
      at += target.write(escaped(pair[0]) + escaped(pair[1]), at);
    }
  }
  target[at++] = QUOTE;
  out.length = at;
}

/** Writes a row as Flink's `json` format does. */
export class FlinkJsonWriter {
  private readonly names: Constant[];
  private readonly isoTimestamps: boolean;
  private readonly plainDecimals: boolean;
  private readonly skipsNulls: boolean;
  private readonly nested = new NestedReader();

  constructor(options: InlongOptions, fields: readonly Field[]) {
    this.names = fields.map((field) => {
      const [name, out] = [Buffer.from(field.name), new WordWriter(0)];
      writeEscaped(name, 0, name.length, out);
      out.byte(COLON);
      return constantOf(out.written());
    });
    this.isoTimestamps = options['json.timestamp-format.standard'] === 'ISO-8601';
    this.plainDecimals = options['json.encode.decimal-as-plain-number'] ?? false;
    this.skipsNulls = options['json.encode.ignore-null-fields'] ?? false;
  }

  /** Writes the columns from `first` on. */
  write(columns: Cells[], first: number, row: number, out: WordWriter): void {
    out.byte(OPEN_BRACE);
    const empty = out.length;
    for (let index = first; index < columns.length; index++) {
      const column = columns[index];
      const { type, starts, ends } = column;
      if (starts[row] === NULL && this.skipsNulls) continue;
      if (out.length > empty) out.byte(COMMA);
      out.constant(this.names[index]);
      if (starts[row] === NULL) out.constant(NULL_TEXT);
      else if (type.kind === 'string') writeString(column, starts[row], ends[row], out);
      else if (!isNested(type)) this.scalar(type, column, starts[row], ends[row], out);
      else {
        this.nested.open(column, starts[row]);
        this.nestedValue(type, out);
      }
    }
    out.byte(CLOSE_BRACE);
  }

  private scalar(type: ColumnType, text: Words, start: number, end: number, out: WordWriter): void {
    const { bytes, view } = text;
    switch (type.kind) {
      case 'string':
      case 'date':
        return writeString(text, start, end, out);
      case 'decimal':
        return writeFlinkDecimal(bytes, start, end, this.plainDecimals, out);
      case 'float':
      case 'double':
        // NaN and the infinities end in a letter, and are strings.
        return bytes[end - 1] > NINE ? writeString(text, start, end, out) : out.words(view, start, end);
      case 'timestamp':
      case 'timestamp_ntz':
      case 'binary':
        out.byte(QUOTE);
        if (type.kind === 'binary') writeBase64(bytes, start, end, out);
        else writeFlinkTimestamp(bytes, start, end, this.isoTimestamps, out);
        return out.byte(QUOTE);
      default:
        return out.words(view, start, end);
    }
  }

  private nestedValue(type: ColumnType, out: WordWriter): void {
    const { nested } = this;
    if (type.kind !== 'array' && type.kind !== 'map' && type.kind !== 'struct') {
      if (type.kind === 'binary') nested.binary();
      else nested.scalar();
      return this.scalar(type, nested, nested.start, nested.end, out);
    }
    out.byte(type.kind === 'array' ? OPEN_BRACKET : OPEN_BRACE);
    const empty = out.length;
    nested.enter();
    for (let position = 0; nested.more(); position++) {
      const before = out.length;
      if (before > empty) out.byte(COMMA);
      if (type.kind !== 'array') {
        nested.scalar();
        writeString(nested, nested.start, nested.end, out);
        out.byte(COLON);
      }
      if (!nested.takeNull()) {
        this.nestedValue(
          type.kind === 'array' ? type.element : type.kind === 'map' ? type.value : type.fields[position].type,
          out,
        );
      } else if (type.kind === 'struct' && this.skipsNulls) out.length = before;
      else out.constant(NULL_TEXT);
    }
    out.byte(type.kind === 'array' ? CLOSE_BRACKET : CLOSE_BRACE);
  }
}
