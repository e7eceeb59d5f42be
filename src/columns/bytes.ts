/** Below this, a loop beats the call into native code. */
const SHORT_COPY = 64;

/** Copies `source[start..end]` to `target[at..]`, and returns the offset after it. The target must have room. */
export function copyBytes(source: Buffer, start: number, end: number, target: Buffer, at: number): number {
  if (end - start > SHORT_COPY) return at + source.copy(target, at, start, end);
  let to = at;
  for (let from = start; from < end; from++) target[to++] = source[from];
  return to;
}

/** A buffer that grows. Hot loops call `reserve` once for a row, then write to `bytes` and set `length` themselves. */
export class ByteWriter {
  bytes: Buffer;
  length = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafe(Math.max(capacity, 64));
  }

  /** Makes room for `count` more bytes, and returns the buffer, which may be a new one. */
  reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length + count, Math.ceil(this.bytes.length * 1.5)));
      this.bytes.copy(larger, 0, 0, this.length);
      this.bytes = larger;
    }
    return this.bytes;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(source: Buffer, start = 0, end = source.length): void {
    this.length = copyBytes(source, start, end, this.reserve(end - start), this.length);
  }

  text(text: string): void {
    this.length += this.reserve(text.length * 3).write(text, this.length);
  }

  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}
