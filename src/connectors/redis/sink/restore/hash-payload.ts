// Turns the arguments of an HSET into what DUMP would give for that hash, in RDB version 10 (Redis 7.0).
import { ASCII, EXACT_DIGITS } from '../../../../columns/ascii.ts';
import { copyWords } from '../../../../encoding/words.ts';
import { appendCrc64 } from './crc64.ts';

const { CR, MINUS, ZERO } = ASCII;

/** The most RESP that may be turned into one payload. Every length in it then fits RDB's 14-bit form. */
export const MAX_SOURCE_BYTES = 16_000;
/** Up to here a listpack element's trailing length is one byte. */
export const MAX_LISTPACK_VALUE = 125;

const RDB_VERSION = 10;
const TYPE_HASH = 4;
const TYPE_HASH_LISTPACK = 16;

function writeLength(target: DataView, at: number, length: number): number {
  target.setUint16(at, 0x4000 | length);
  return at + 2;
}

function finish(target: DataView, start: number, end: number): number {
  target.setUint16(end, RDB_VERSION, true);
  appendCrc64(target, start, end + 2);
  return end + 10;
}

/**
 * Fields and values as plain strings, from which the server builds the hash. Reads `count` RESP strings from `first`,
 * writes at `start`, and returns the offset after the payload.
 */
export function plainPayload(source: DataView, first: number, count: number, target: DataView, start: number): number {
  target.setUint8(start, TYPE_HASH);
  let at = writeLength(target, start + 1, count / 2);
  for (let from = first, left = count; left > 0; left--) {
    let length = 0;
    for (let digit; (digit = source.getUint8(++from)) !== CR;) length = length * 10 + digit - ZERO;
    at = copyWords(source, from + 2, from + 2 + length, target, writeLength(target, at, length));
    from += length + 4;
  }
  return finish(target, start, at);
}

/**
 * The very listpack that HSET would have built, which the server only has to keep. Returns 0 if a field or value is
 * longer than `maxValue`.
 */
export function listpackPayload(
  source: DataView,
  first: number,
  count: number,
  maxValue: number,
  target: DataView,
  start: number,
): number {
  const listpack = start + 3;
  let at = listpack + 6;
  for (let from = first, left = count; left > 0; left--) {
    let length = source.getUint8(++from) - ZERO;
    for (let digit; (digit = source.getUint8(++from)) !== CR;) length = length * 10 + digit - ZERO;
    if (length > maxValue) return 0;
    from += 2;
    const end = from + length;
    let next = source.getUint8(from) <= 0x39 && length <= 20 ? writeInteger(source, from, end, target, at) : at;
    if (next === at) {
      if (length >= 64) target.setUint8(next++, 0xe0);
      target.setUint8(next++, length < 64 ? 0x80 | length : length);
      next = copyWords(source, from, end, target, next);
    }
    target.setUint8(next, next - at);
    at = next + 1;
    from = end + 2;
  }
  target.setUint8(at++, 0xff);
  target.setUint8(start, TYPE_HASH_LISTPACK);
  writeLength(target, start + 1, at - listpack);
  target.setUint32(listpack, at - listpack, true);
  target.setUint16(listpack + 4, count, true);
  return finish(target, start, at);
}

/** A listpack holds text as a number where that prints back the same. Returns `at` for any other text. */
function writeInteger(source: DataView, start: number, end: number, target: DataView, at: number): number {
  const first = source.getUint8(start) === MINUS ? start + 1 : start;
  if (first >= end || (source.getUint8(first) === ZERO && end - start > 1)) return at;
  let value = 0;
  for (let from = first; from < end; from++) {
    const digit = source.getUint8(from) - ZERO;
    if (digit < 0 || digit > 9) return at;
    value = value * 10 + digit;
  }
  if (first > start) value = -value;
  if (value >= 0 && value < 128) {
    target.setUint8(at, value);
    return at + 1;
  }
  if (value >= -4096 && value < 4096) {
    target.setUint16(at, 0xc000 | (value & 0x1fff));
    return at + 2;
  }
  if (value >= -(2 ** 31) && value < 2 ** 31) {
    const size = value >= -(2 ** 15) && value < 2 ** 15 ? 2 : value >= -(2 ** 23) && value < 2 ** 23 ? 3 : 4;
    target.setUint8(at, 0xef + size);
    target.setInt32(at + 1, value, true);
    return at + 1 + size;
  }
  if (end - first > EXACT_DIGITS) {
    const exact = BigInt(Buffer.from(source.buffer, source.byteOffset + start, end - start).toString());
    if (BigInt.asIntN(64, exact) !== exact) return at;
    target.setBigInt64(at + 1, exact, true);
  } else {
    target.setInt32(at + 1, value | 0, true);
    target.setInt32(at + 5, Math.floor(value / 2 ** 32), true);
  }
  target.setUint8(at, 0xf4);
  return at + 9;
}
