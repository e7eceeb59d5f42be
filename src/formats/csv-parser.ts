import { ASCII } from '../columns/ascii.ts';
import { NULL } from '../columns/batch.ts';
import { STRING } from '../columns/types.ts';
import type { ParsedRecords } from '../engine/source.ts';
import { Unreadable } from './limits.ts';
import { RowParser } from './row-parser.ts';
import { afterLineBreak, INCOMPLETE, lineEnd } from './text.ts';

const { LF, CR } = ASCII;

/** For `quote` and `escape`: no byte has this value. */
export const NONE = -1;

export interface CsvSyntax {
  delimiter: number;
  quote: number;
  /** Inside quotes, stands before a quote or itself. A doubled quote is always understood. */
  escape: number;
}

export interface CsvDialect extends CsvSyntax {
  names: string[];
  naming: 'named' | 'positional';
  /** How many empty fields may follow the last column. */
  trailingFields: number;
  /** Whether a line with no value in it is a row of nulls, not an empty row to pass over. */
  keepEmptyRows?: boolean;
}

/** Parses CSV records into columns of byte ranges. An empty unquoted field is null. */
export class CsvParser extends RowParser {
  /** Of the last record parsed, also where it was rejected or passed over. */
  fieldCount = 0;
  private readonly dialect: CsvDialect;
  /** Column after column, `capacity` cells each. */
  private readonly cellStarts: Int32Array;
  private readonly cellEnds: Int32Array;
  private quotedEnd = 0;

  constructor(bytes: Buffer, dialect: CsvDialect, maxRecords: number) {
    // A row takes at least a byte for each column, so wide files get short batches.
    super(bytes, Math.min(maxRecords, Math.ceil(bytes.length / dialect.names.length) + 2));
    this.dialect = dialect;
    this.cellStarts = new Int32Array(this.capacity * dialect.names.length);
    this.cellEnds = new Int32Array(this.capacity * dialect.names.length);
  }

  /** Parses the record at `start`, and returns where the next one begins, or `INCOMPLETE`. */
  parseRecord(start: number, limit: number, final: boolean): number {
    const { bytes, cellStarts, cellEnds, capacity } = this;
    const { delimiter, quote, names } = this.dialect;
    const width = names.length;
    let at = start;
    let fields = 0;
    /** Up to the last field that holds a value. */
    let filled = 0;
    let strayText = false;
    for (let cell = this.rowCount; ; cell += capacity) {
      let from = at;
      let to: number;
      if (at < limit && bytes[at] === quote) {
        at = this.readQuoted(++from, limit, final);
        if (at === INCOMPLETE) return INCOMPLETE;
        to = this.quotedEnd;
        strayText = at < limit && bytes[at] !== delimiter && bytes[at] !== LF && bytes[at] !== CR;
        if (strayText) at = lineEnd(bytes, at, limit);
      } else {
        for (; at < limit; at++) {
          const byte = bytes[at];
          if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
        }
        to = at;
        if (from === to) from = NULL;
      }
      if (fields++ < width) {
        cellStarts[cell] = from;
        cellEnds[cell] = to;
      }
      if (from !== NULL) filled = fields;
      if (at >= limit || bytes[at] !== delimiter) break;
      at++;
    }
    const next = afterLineBreak(bytes, at, limit, final);
    if (next === INCOMPLETE) return INCOMPLETE;
    this.fieldCount = fields;
    if (fields === width && filled > 0 && !strayText) this.accept(start, at);
    else this.settleUnusual(start, at, filled, strayText);
    return next;
  }

  protected parsed(): ParsedRecords {
    const { cells: bytes, capacity, rowCount, records, rejected } = this;
    const columns = this.dialect.names.map((name, index) => ({
      name,
      type: STRING,
      bytes,
      starts: this.cellStarts.subarray(index * capacity, (index + 1) * capacity),
      ends: this.cellEnds.subarray(index * capacity, (index + 1) * capacity),
    }));
    return { rows: { rowCount, columns, records }, rejected, naming: this.dialect.naming };
  }

  private settleUnusual(start: number, end: number, filled: number, strayText: boolean): void {
    const { names, trailingFields, keepEmptyRows } = this.dialect;
    const fields = this.fieldCount;
    const width = names.length;
    if (strayText) {
      const reason = 'has text after its closing quote; if quotes mean something else here, set quote or escape';
      this.reject(start, end, names[fields - 1] ?? fields, reason);
    } else if (
      !keepEmptyRows &&
      (filled === 0 || (fields === 1 && this.bytes.toString('latin1', start, end).trim() === ''))
    ) {
      return;
    } else if (fields >= width && filled <= width && fields <= width + trailingFields) {
      this.accept(start, end);
    } else {
      this.reject(
        start,
        end,
        names[fields] ?? width + 1,
        `the line has ${fields} field${fields === 1 ? '' : 's'} where ${width} are expected`,
      );
    }
  }

  /** Returns the offset after the closing quote, and leaves the end of the unescaped text in `quotedEnd`. */
  private readQuoted(from: number, limit: number, final: boolean): number {
    const { bytes } = this;
    const { quote, escape } = this.dialect;
    let at = from;
    while (at < limit && bytes[at] !== quote && bytes[at] !== escape) at++;
    let to = at;
    for (; at < limit; at++, to++) {
      let byte = bytes[at];
      if (byte === quote || byte === escape) {
        if (at + 1 === limit && !final) return INCOMPLETE;
        const following = at + 1 < limit ? bytes[at + 1] : NONE - 1;
        if (following === quote || (byte === escape && following === escape)) {
          byte = bytes[++at];
        } else if (byte === quote) {
          this.quotedEnd = to;
          return at + 1;
        }
      }
      if (to !== at) this.editableCells()[to] = byte;
    }
    if (final) throw new Unreadable(from - 1, 'this quote is never closed');
    return INCOMPLETE;
  }
}
