import type { Column } from '../../../columns/batch.ts';
import { type ByteWriter, copyBytes } from '../../../columns/bytes.ts';
import type { EncodedRows } from '../../../engine/encoded-batch.ts';
import { entryTag } from '../entry.ts';
import { tooLarge } from '../size-limit.ts';
import { ARRAY, BULK, CR, encodeBulks, LF, writeHeader } from '../wire/resp.ts';

/** The most that a type byte, a length and two line ends take. */
const FRAMING = 16;

/** The RESP of constant arguments, made once. */
export function constant(...values: (string | number)[]): Buffer {
  return encodeBulks(values);
}

/** Writes the commands of one entry after another, straight into a batch's buffer. */
export class EntryWriter {
  commands = 0;
  /** Set by `refuse`. */
  fault?: { column?: string; reason: string };
  private row = 0;
  private keyStart = 0;
  private keyEnd = 0;
  private readonly into: EncodedRows;
  private readonly out: ByteWriter;
  private readonly prefix: Buffer;
  private readonly keys: Column;
  private readonly maxValueBytes: number;

  constructor(into: EncodedRows, prefix: Buffer, keys: Column, maxValueBytes: number) {
    this.maxValueBytes = maxValueBytes;
    this.into = into;
    this.out = into.out;
    this.prefix = prefix;
    this.keys = keys;
  }

  /** The row must have a key. */
  begin(row: number): void {
    this.row = row;
    this.commands = 0;
    this.fault = undefined;
  }

  /** Starts a command on the row's key, which takes `argumentCount` more arguments. */
  command(name: Buffer, argumentCount: number): void {
    const { out, prefix, keys, row } = this;
    const start = keys.starts[row];
    const end = keys.ends[row];
    const length = prefix.length + end - start;
    const bytes = out.reserve(name.length + length + 2 * FRAMING);
    let at = writeHeader(bytes, out.length, ARRAY, argumentCount + 2);
    at = copyBytes(name, 0, name.length, bytes, at);
    this.keyStart = at = writeHeader(bytes, at, BULK, length);
    at = copyBytes(prefix, 0, prefix.length, bytes, at);
    this.keyEnd = at = copyBytes(keys.bytes, start, end, bytes, at);
    bytes[at++] = CR;
    bytes[at++] = LF;
    out.length = at;
    this.commands++;
  }

  /** Adds arguments that `constant` made. */
  raw(resp: Buffer): void {
    this.out.append(resp, 0, resp.length);
  }

  argument(source: Buffer, start: number, end: number, column?: string): void {
    if (end - start > this.maxValueBytes) return this.refuse(column, tooLarge(end - start));
    const { out } = this;
    const bytes = out.reserve(end - start + FRAMING);
    let at = copyBytes(source, start, end, bytes, writeHeader(bytes, out.length, BULK, end - start));
    bytes[at++] = CR;
    bytes[at++] = LF;
    out.length = at;
  }

  cell(column: Column, row: number): void {
    this.argument(column.bytes, column.starts[row], column.ends[row], column.name);
  }

  /** Makes the row a bad one. What has been written for it is dropped. */
  refuse(column: string | undefined, reason: string): void {
    this.fault ??= { column, reason };
  }

  end(flags: number): void {
    if (this.fault) this.into.reject(this.row, this.fault.column, this.fault.reason);
    else if (this.commands === 0) this.into.absorbed++;
    else this.into.add(this.row, this.keyStart, this.keyEnd, entryTag(this.commands, flags));
  }
}
