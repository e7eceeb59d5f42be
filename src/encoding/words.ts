// Copies and searches short text four bytes at a step, which takes about half the time of a loop over its bytes.
import { ASCII } from '../columns/ascii.ts';
import type { Column } from '../columns/batch.ts';
import { ByteWriter } from '../columns/bytes.ts';

/** Bytes, and a view of them from `sourceView` or a `WordWriter`. */
export interface Words {
  bytes: Buffer;
  view: DataView;
}

/** A column to copy from. All have one shape, which keeps the loops over them fast. */
export type Cells = Column & Words;

/** Bytes that are written again and again. */
export interface Constant {
  view: DataView;
  length: number;
}

/** How far past the end of its text a copy may read and write. */
const OVERRUN = 8;
/** From here on, native code is faster. */
const LONG_COPY = 256;

/** For writing to. What is copied from needs a `sourceView`. */
export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * A view that can be read past the last byte: of a padded copy, if no memory follows them. That spares each copy
 * a check for the end, which would take a quarter of its time.
 */
export function sourceView(bytes: Buffer): DataView {
  const size = bytes.length + OVERRUN;
  return bytes.byteOffset + size <= bytes.buffer.byteLength
    ? new DataView(bytes.buffer, bytes.byteOffset, size)
    : viewOf(Buffer.concat([bytes], size));
}

export function cellsOf(column: Column, view = sourceView(column.bytes)): Cells {
  const { name, type, bytes, starts, ends, epochSeconds } = column;
  return { name, type, bytes, starts, ends, epochSeconds, view };
}

/** Columns that share their bytes share a view. */
export function cellsOfAll(columns: Column[]): Cells[] {
  const views = new Map<Buffer, DataView>();
  return columns.map((column) => {
    const cells = cellsOf(column, views.get(column.bytes));
    views.set(column.bytes, cells.view);
    return cells;
  });
}

export function constantOf(bytes: Buffer): Constant {
  return { view: sourceView(bytes), length: bytes.length };
}

/** Returns the offset after the copy. It may spoil the few bytes that follow, which a `WordWriter` keeps spare. */
export function copyWords(source: DataView, start: number, end: number, target: DataView, at: number): number {
  if (end - start > LONG_COPY) copyExactly(source, start, end, target, at);
  else {
    for (let from = start, to = at; from < end; from += 8, to += 8) {
      target.setInt32(to, source.getInt32(from, true), true);
      target.setInt32(to + 4, source.getInt32(from + 4, true), true);
    }
  }
  return at + end - start;
}

function copyExactly(source: DataView, start: number, end: number, target: DataView, at: number): void {
  const bytes = new Uint8Array(source.buffer, source.byteOffset + start, end - start);
  new Uint8Array(target.buffer, target.byteOffset + at).set(bytes);
}

export class WordWriter extends ByteWriter {
  view = viewOf(this.bytes);

  override reserve(count: number): Buffer {
    if (this.length + count + OVERRUN > this.bytes.length) this.view = viewOf(super.reserve(count + OVERRUN));
    return this.bytes;
  }

  /** Goes on where another writer stands, in its buffer. */
  continueFrom({ bytes, length }: ByteWriter): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.length = length;
  }

  words(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    this.length = copyWords(source, start, end, this.view, this.length);
  }

  /** Between double quotes, with nothing escaped. */
  quoted(source: DataView, start: number, end: number): void {
    this.reserve(end - start + 2);
    this.view.setUint8(this.length, ASCII.QUOTE);
    const last = copyWords(source, start, end, this.view, this.length + 1);
    this.view.setUint8(last, ASCII.QUOTE);
    this.length = last + 1;
  }

  constant({ view, length }: Constant): void {
    this.words(view, 0, length);
  }
}

/** Appends another form of the stored text at `start..end`. Returns why the value has none, if so. */
export type ValueWriter = (text: Words, start: number, end: number, out: WordWriter) => string | undefined;

/** What `ByteSearch.scan` finds. */
export const HAS_LOW = 1;
export const HAS_SPECIAL = 2;

const EACH_BYTE = 0x01010101;
const TOP_BITS = 0x80808080 | 0;

/** Looks for low bytes (below a limit of at most 128) and special ones (two given ones, and all that is not ASCII). */
export class ByteSearch {
  private readonly limit: number;
  private readonly one: number;
  private readonly other: number;

  constructor(limit: number, one: number, other: number) {
    this.limit = Math.imul(limit, EACH_BYTE);
    this.one = Math.imul(one, EACH_BYTE);
    this.other = Math.imul(other, EACH_BYTE);
  }

  /** `HAS_SPECIAL` may be a false alarm, and with it `HAS_LOW` means nothing. */
  scan(text: DataView, start: number, end: number): number {
    const { limit, one, other } = this;
    let low = 0;
    let special = 0;
    for (let at = start; at < end; at += 4) {
      const word = text.getInt32(at, true);
      const inside = end - at >= 4 ? TOP_BITS : TOP_BITS & ((1 << ((end - at) << 3)) - 1);
      // Subtracting from an ASCII byte sets its top bit only if it was smaller.
      low |= (word - limit) & inside;
      special |= (word | ((word ^ one) - EACH_BYTE) | ((word ^ other) - EACH_BYTE)) & inside;
    }
    return (low === 0 ? 0 : HAS_LOW) | (special === 0 ? 0 : HAS_SPECIAL);
  }
}
