// A row as Java's ObjectOutputStream writes an Object[], using only JDK classes whose serial form never changes.
import { ASCII, EXACT_DIGITS } from '../columns/ascii.ts';
import { NULL } from '../columns/batch.ts';
import { copyBytes } from '../columns/bytes.ts';
import { CLASSES, type JavaClass, StreamTag } from './java-serialization-classes.ts';
import { digitsAt, JavaClock, parseDouble, parseFloat32 } from './java-serialization-values.ts';
import { ByteSearch, type Cells, copyWords, WordWriter } from './words.ts';

const { MINUS, POINT, ZERO, NINE, LOWER_T } = ASCII;
const STREAM_HEADER = 0xaced0005;
const FIRST_HANDLE = 0x7e0000;
/** The most that one value takes beyond its text: a first BigDecimal, with its four class descriptions. */
const VALUE_ROOM = 512;
const LONGEST_SHORT_STRING = 0xffff;
/** How java.time.Ser marks a LocalDateTime. */
const LOCAL_DATE_TIME = 5;
const NOT_PLAIN = new ByteSearch(0, 0, 0);

/** Serialises rows of scalar columns. */
export class JavaRowWriter {
  private readonly clock: JavaClock;
  /** By `JavaClass.id`: the handle of its description in this row, or 0. */
  private readonly classHandles = new Int32Array(Object.keys(CLASSES).length);
  private nextHandle = FIRST_HANDLE;
  private out = new WordWriter(0);
  private bytes = this.out.bytes;
  private view = this.out.view;
  private at = 0;

  constructor(timeZone: string | undefined) {
    this.clock = new JavaClock(timeZone);
  }

  write(columns: Cells[], row: number, out: WordWriter): void {
    this.out = out;
    this.at = out.length;
    this.nextHandle = FIRST_HANDLE;
    for (let id = 0; id < this.classHandles.length; id++) this.classHandles[id] = 0;
    this.reserve(VALUE_ROOM);
    this.int(STREAM_HEADER);
    this.start(StreamTag.array, CLASSES.objectArray);
    this.int(columns.length);
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index];
      const start = column.starts[row];
      const end = start === NULL ? start : column.ends[row];
      // Modified UTF-8 takes at most two bytes for one.
      this.reserve(VALUE_ROOM + 2 * (end - start));
      if (start === NULL) this.bytes[this.at++] = StreamTag.null;
      else if (column.type.kind === 'string') this.string(column, start, end);
      else this.value(column, row, start, end);
    }
    out.length = this.at;
  }

  private value({ type, bytes: text, epochSeconds }: Cells, row: number, start: number, end: number): void {
    switch (type.kind) {
      case 'boolean':
        this.start(StreamTag.object, CLASSES.boolean);
        this.bytes[this.at++] = text[start] === LOWER_T ? 1 : 0;
        return;
      case 'byte':
        this.start(StreamTag.object, CLASSES.byte);
        this.bytes[this.at++] = parseDouble(text, start, end);
        return;
      case 'short':
        this.start(StreamTag.object, CLASSES.short);
        this.view.setInt16(this.advance(2), parseDouble(text, start, end));
        return;
      case 'int':
        this.start(StreamTag.object, CLASSES.int);
        return this.int(parseDouble(text, start, end));
      case 'long':
        this.start(StreamTag.object, CLASSES.long);
        if (end - start <= EXACT_DIGITS) return this.long(parseDouble(text, start, end));
        return this.view.setBigInt64(this.advance(8), BigInt(text.toString('latin1', start, end)));
      case 'float':
        this.start(StreamTag.object, CLASSES.float);
        return this.view.setFloat32(this.advance(4), parseFloat32(text, start, end));
      case 'double':
        this.start(StreamTag.object, CLASSES.double);
        return this.view.setFloat64(this.advance(8), parseDouble(text, start, end));
      case 'decimal':
        return this.decimal(text, start, end, type.scale);
      case 'date':
        return this.time(CLASSES.sqlDate, this.clock.secondsOfDate(text, start));
      case 'timestamp':
        this.time(CLASSES.timestamp, this.clock.secondsOfTimestamp(text, start, epochSeconds?.[row]));
        return this.int(digitsAt(text, start + 20, end - start - 20) * 10 ** (29 - (end - start)));
      case 'timestamp_ntz':
        return this.localDateTime(text, start, end);
      case 'binary':
        return this.byteArray(text, start, end);
      default:
        throw new Error(`A ${type.kind} has no portable serial form`);
    }
  }

  private string({ bytes: text, view }: Cells, start: number, end: number): void {
    let length = end - start;
    if (NOT_PLAIN.scan(view, start, end) !== 0) {
      for (let at = start; at < end; at++) length += text[at] === 0 ? 1 : text[at] >= 0xf0 ? 2 : 0;
    }
    this.nextHandle++;
    if (length <= LONGEST_SHORT_STRING) {
      this.bytes[this.at++] = StreamTag.string;
      this.view.setUint16(this.advance(2), length);
    } else {
      this.bytes[this.at++] = StreamTag.longString;
      this.long(length);
    }
    if (length === end - start) this.at = copyWords(view, start, end, this.view, this.at);
    else this.modifiedUtf8(text, start, end);
  }

  /** NUL takes two bytes, and a character past U+FFFF is written as its two surrogates. */
  private modifiedUtf8(text: Buffer, start: number, end: number): void {
    for (let at = start; at < end; at++) {
      if (text[at] === 0) this.view.setUint16(this.advance(2), 0xc080);
      else if (text[at] < 0xf0) this.bytes[this.at++] = text[at];
      else {
        const pair = text.toString('utf8', at, at + 4);
        for (const unit of [pair.charCodeAt(0), pair.charCodeAt(1)]) {
          this.bytes.set([0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)], this.advance(3));
        }
        at += 3;
      }
    }
  }

  /** The text holds all digits of the unscaled value, whether or not an exponent follows them. */
  private decimal(text: Buffer, start: number, end: number, scale: number): void {
    const first = text[start] === MINUS ? start + 1 : start;
    let last = first;
    let unscaled = 0;
    for (; last < end && text[last] <= NINE; last++) {
      if (text[last] !== POINT) unscaled = unscaled * 10 + text[last] - ZERO;
    }
    this.start(StreamTag.object, CLASSES.bigDecimal);
    this.int(scale);
    this.start(StreamTag.object, CLASSES.bigInteger);
    // Four fields that BigInteger no longer has, and still writes.
    for (const legacy of [-1, -1, -2, -2]) this.int(legacy);
    this.int(unscaled === 0 ? 0 : first > start ? -1 : 1);
    if (Number.isSafeInteger(unscaled)) {
      let size = 0;
      for (let limit = 1; limit <= unscaled; limit *= 256) size++;
      this.start(StreamTag.array, CLASSES.byteArray);
      this.int(size);
      const at = this.advance(size);
      for (let rest = unscaled; size > 0; rest = Math.floor(rest / 256)) this.bytes[at + --size] = rest % 256;
    } else {
      const hex = BigInt(text.toString('latin1', first, last).replace('.', '')).toString(16);
      const magnitude = Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
      this.byteArray(magnitude, 0, magnitude.length);
    }
    this.bytes[this.at++] = StreamTag.endBlock;
    this.bytes[this.at++] = StreamTag.endBlock;
  }

  /** What java.util.Date writes for itself. */
  private time(javaClass: JavaClass, epochSeconds: number): void {
    this.start(StreamTag.object, javaClass);
    this.bytes[this.at++] = StreamTag.block;
    this.bytes[this.at++] = 8;
    this.long(epochSeconds * 1000);
    this.bytes[this.at++] = StreamTag.endBlock;
  }

  /** The parts of the time that are zero to its end are left out, and the last one is then inverted. */
  private localDateTime(text: Buffer, start: number, end: number): void {
    const length = end - start;
    const pair = (offset: number): number => (offset < length ? digitsAt(text, start + offset, 2) : 0);
    const nanos = length > 20 ? digitsAt(text, start + 20, length - 20) * 10 ** (29 - length) : 0;
    const time = [pair(11), pair(14), pair(17)];
    if (nanos === 0) {
      while (time.length > 1 && time.at(-1) === 0) time.pop();
      time[time.length - 1] ^= 0xff;
    }
    this.start(StreamTag.object, CLASSES.javaTime);
    this.bytes.set([StreamTag.block, 7 + time.length + (nanos === 0 ? 0 : 4), LOCAL_DATE_TIME], this.advance(3));
    this.int(digitsAt(text, start, 4));
    this.bytes.set([pair(5), pair(8), ...time], this.advance(2 + time.length));
    if (nanos !== 0) this.int(nanos);
    this.bytes[this.at++] = StreamTag.endBlock;
  }

  private byteArray(source: Buffer, start: number, end: number): void {
    this.start(StreamTag.array, CLASSES.byteArray);
    this.int(end - start);
    this.at = copyBytes(source, start, end, this.bytes, this.at);
  }

  /** Opens an object or array. Each class is described once in a stream, and referred to from then on. */
  private start(token: number, javaClass: JavaClass): void {
    this.bytes[this.at++] = token;
    let current: JavaClass | undefined = javaClass;
    for (; current && this.classHandles[current.id] === 0; current = current.parent) {
      this.classHandles[current.id] = this.nextHandle;
      this.nextHandle += current.handles;
      this.at = copyWords(current.description.view, 0, current.description.length, this.view, this.at);
    }
    this.bytes[this.at++] = current ? StreamTag.reference : StreamTag.null;
    if (current) this.int(this.classHandles[current.id]);
    this.nextHandle++;
  }

  private int(value: number): void {
    this.view.setInt32(this.advance(4), value);
  }

  private long(safeInteger: number): void {
    this.int(Math.floor(safeInteger / 2 ** 32));
    this.int(safeInteger);
  }

  private advance(count: number): number {
    return (this.at += count) - count;
  }

  private reserve(count: number): void {
    this.out.length = this.at;
    this.bytes = this.out.reserve(count);
    this.view = this.out.view;
  }
}
