import type { Places } from '../../../../encoding/json-object.ts';
import { type Cells, type Constant, copyWords } from '../../../../encoding/words.ts';
import type { EncodedRows } from '../../../../engine/contracts/encoded-batch.ts';
import type { OpenColumns } from '../../../../engine/contracts/sink.ts';
import { entryTag } from '../entry.ts';
import { tooLarge } from '../size-limit.ts';
import { ARRAY, BULK } from '../../client/resp.ts';
import { constant, RespWriter, writeHeader, writeLineEnd } from '../../client/resp-writer.ts';

export const NOTHING_TO_STORE = 'the row has nothing to store: all but its key is null or empty';

/** Writes some columns of a row as one value. */
export type ValueFormat = (columns: Cells[], row: number, out: RespWriter) => void;

/** The most that the two headers and the line end before a command's arguments take. */
const FRAMING = 32;

/** Writes the commands of one entry after another, straight into a batch's buffer. */
export class EntryWriter {
  commands = 0;
  /** Set by `refuse`. */
  fault?: { column?: string; reason: string };
  /** The columns whose null in the new row means that the stored value stays. */
  unchanged?: ReadonlySet<number>;
  /** The row updates one whose fields are removed next, so it has an effect even with no value. */
  isUpdate = false;
  /** Set where the columns differ from batch to batch. */
  open?: OpenColumns;
  /** Set for JSON with no schema, where the form stores JSON. */
  places?: Places;
  /** How long the row lives after its write; 0 for no TTL. */
  ttlMs = 0;
  private row = 0;
  private commandStart = 0;
  private keyStart = 0;
  private keyEnd = 0;
  private readonly out = new RespWriter(0);
  private readonly into: EncodedRows;
  private readonly prefix: Constant;
  private readonly keys: Cells;
  private readonly maxValueBytes: number;

  constructor(into: EncodedRows, prefix: Constant, keys: Cells, maxValueBytes: number) {
    this.out.continueFrom(into.out);
    this.into = into;
    this.prefix = prefix;
    this.keys = keys;
    this.maxValueBytes = Math.min(maxValueBytes, 2 ** 30 - 1);
  }

  /** The row must have a key. */
  begin(row: number): void {
    this.row = row;
    this.commands = 0;
    this.fault = undefined;
  }

  /** Starts a command on the row's key, which takes `argumentCount` more arguments. */
  command(name: Constant, argumentCount: number): void {
    const { out, prefix, keys, row } = this;
    const start = keys.starts[row];
    const end = keys.ends[row];
    const length = prefix.length + end - start;
    out.reserve(name.length + length + FRAMING);
    const { view } = out;
    let at = writeHeader(view, (this.commandStart = out.length), ARRAY, argumentCount + 2);
    at = copyWords(name.view, 0, name.length, view, at);
    this.keyStart = at = writeHeader(view, at, BULK, length);
    at = copyWords(prefix.view, 0, prefix.length, view, at);
    this.keyEnd = at = copyWords(keys.view, start, end, view, at);
    out.length = writeLineEnd(view, at);
    this.commands++;
  }

  /** Takes the last command back. */
  dropCommand(): void {
    this.out.length = this.commandStart;
    this.commands--;
  }

  /** Adds arguments that `constant` made. */
  raw(resp: Constant): void {
    this.out.constant(resp);
  }

  argument(source: DataView, start: number, end: number, column: string): void {
    if (end - start > this.maxValueBytes) this.refuse(column, tooLarge(end - start));
    else this.out.bulk(source, start, end);
  }

  cell(column: Cells, row: number): void {
    this.argument(column.view, column.starts[row], column.ends[row], column.name);
  }

  integer(value: number): void {
    this.out.integer(value);
  }

  text(value: string): void {
    this.out.constant(constant(value));
  }

  /** Adds the formatted row as one argument. */
  formatted(format: ValueFormat, columns: Cells[], row: number): void {
    const { out } = this;
    const start = out.openBulk();
    format(columns, row, out);
    if (out.length - start > this.maxValueBytes) this.refuse(undefined, tooLarge(out.length - start));
    out.closeBulk(start);
  }

  /** Rejects a row with no value to write, unless it is an update or its values are marked as unchanged. */
  refuseEmpty(column?: string): void {
    if (!this.unchanged && !this.isUpdate) this.refuse(column, NOTHING_TO_STORE);
  }

  /** Rejects the row. What has been written for it is dropped. */
  refuse(column: string | undefined, reason: string): void {
    this.fault ??= { column, reason };
  }

  end(flags: number): void {
    const { into, out } = this;
    into.out.bytes = out.bytes;
    into.out.length = out.length;
    if (this.fault) into.reject(this.row, this.fault.column, this.fault.reason);
    else if (this.commands === 0) into.absorbed++;
    else into.add(this.row, this.keyStart, this.keyEnd, entryTag(this.commands, flags));
    out.length = into.out.length;
  }
}
