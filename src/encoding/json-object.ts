// A row as the JSON object that an application reads.
import { ASCII } from '../columns/ascii.ts';
import { JSON_LITERAL, NULL } from '../columns/batch.ts';
import type { Field } from '../columns/types.ts';
import { writeBase64 } from './flink-scalars.ts';
import { ByteSearch, type Cells, type Constant, constantOf, type WordWriter } from './words.ts';

const { SPACE, QUOTE, COMMA, NINE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE } = ASCII;
const NULL_TEXT = constantOf(Buffer.from('null'));
const NEEDS_CARE = new ByteSearch(SPACE, QUOTE, BACKSLASH);

/** In a column's places: the row's record lacks this key. */
export const NO_KEY = -1;
/** Added to a place where the column is not there as one of the record's keys, and so stays where it stands. */
export const NO_POSITION = 1 << 16;

/** For each column that holds a JSON key's values, its `Column.jsonPlaces` in each row, or one of the above. */
export type Places = readonly (Int32Array | undefined)[];

function writeString({ bytes, view }: Cells, start: number, end: number, out: WordWriter): void {
  if (NEEDS_CARE.scan(view, start, end) !== 0) return out.text(JSON.stringify(bytes.toString('utf8', start, end)));
  out.quoted(view, start, end);
}

function writeValue(column: Cells, row: number, isLiteral: boolean, out: WordWriter): void {
  const start = column.starts[row];
  const end = column.ends[row];
  if (start === NULL) return out.constant(NULL_TEXT);
  switch (column.type.kind) {
    case 'string':
      return isLiteral ? out.words(column.view, start, end) : writeString(column, start, end, out);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return writeString(column, start, end, out);
    case 'float':
    case 'double':
      // NaN and the infinities end in a letter, and JSON has no number for them.
      return column.bytes[end - 1] > NINE ? writeString(column, start, end, out) : out.words(column.view, start, end);
    case 'binary':
      out.byte(QUOTE);
      writeBase64(column.bytes, start, end, out);
      return out.byte(QUOTE);
    case 'boolean':
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
    case 'decimal':
    case 'array':
    case 'map':
    case 'struct':
      return out.words(column.view, start, end);
  }
}

export class JsonObjectWriter {
  private readonly stored: readonly number[];
  private readonly names: Constant[];

  /** `stored` has the positions of the fields that go into the object. */
  constructor(fields: readonly Field[], stored: readonly number[]) {
    this.stored = stored;
    this.names = fields.map(({ name }) => constantOf(Buffer.from(`${JSON.stringify(name)}:`)));
  }

  write(columns: Cells[], places: Places | undefined, row: number, out: WordWriter): void {
    const order = places ? this.orderOf(places, row) : this.stored;
    out.byte(OPEN_BRACE);
    const empty = out.length;
    for (let at = 0; at < order.length; at++) {
      const index = order[at];
      const place = places?.[index]?.[row] ?? NO_POSITION;
      if (place === NO_KEY) continue;
      if (out.length > empty) out.byte(COMMA);
      out.constant(this.names[index]);
      writeValue(columns[index], row, (place & JSON_LITERAL) !== 0, out);
    }
    out.byte(CLOSE_BRACE);
  }

  /** A batch's columns stand as its first records had them. A row's keys go back into their own record's order. */
  private orderOf(places: Places, row: number): readonly number[] {
    const { stored } = this;
    let inOrder = true;
    for (let at = 0, last = 0; at < stored.length && inOrder; at++) {
      const place = places[stored[at]]?.[row] ?? NO_POSITION;
      if (place === NO_KEY || place >= NO_POSITION) continue;
      inOrder = place >= last;
      last = place;
    }
    if (inOrder) return stored;
    const placeOf = (index: number): number => places[index]?.[row] ?? NO_POSITION;
    const keys = stored.filter((index) => placeOf(index) < NO_POSITION).sort((a, b) => placeOf(a) - placeOf(b));
    let next = 0;
    return stored.map((index) => (placeOf(index) < NO_POSITION ? keys[next++] : index));
  }
}
