// Turns the arguments of an HSET into what DUMP would give for that hash, in RDB version 10 (Redis 7.0).
import { copyBytes } from '../../../columns/bytes.ts';
import { CR } from '../wire/resp.ts';
import { appendCrc64 } from './crc64.ts';

/** The most RESP that may be turned into one payload. Every length in it then fits RDB's 14-bit form. */
export const MAX_SOURCE_BYTES = 16_000;
/** Up to here a listpack element's trailing length is one byte. */
export const MAX_LISTPACK_VALUE = 125;

const RDB_VERSION = 10;
const TYPE_HASH = 4;
const TYPE_HASH_LISTPACK = 16;
const ZERO = 0x30;
const MINUS = 0x2d;
const EXACT_DIGITS = 15;

/** Holds the last payload that was made. */
export const payload = Buffer.alloc(MAX_SOURCE_BYTES + 64);
const view = new DataView(payload.buffer, payload.byteOffset, payload.length);

function writeLength(at: number, length: number): number {
  view.setUint16(at, 0x4000 | length);
  return at + 2;
}

function finish(end: number): number {
  view.setUint16(end, RDB_VERSION, true);
  appendCrc64(view, 0, end + 2);
  return end + 10;
}

/** Fields and values as plain strings, from which the server builds the hash. Returns the payload's length. */
export function plainPayload(source: Buffer, start: number, count: number): number {
  payload[0] = TYPE_HASH;
  let at = writeLength(1, count / 2);
  for (let from = start, left = count; left > 0; left--) {
    let length = 0;
    while (source[++from] !== CR) length = length * 10 + source[from] - ZERO;
    at = copyBytes(source, from + 2, from + 2 + length, payload, writeLength(at, length));
    from += length + 4;
  }
  return finish(at);
}

/**
 * The very listpack that HSET would have built, which the server only has to keep. Returns the payload's length,
 * or 0 if a field or value is longer than `maxValue`.
 */
export function listpackPayload(source: Buffer, start: number, count: number, maxValue: number): number {
  let at = 9;
  for (let from = start, left = count; left > 0; left--) {
    let length = 0;
    while (source[++from] !== CR) length = length * 10 + source[from] - ZERO;
    if (length > maxValue) return 0;
    from += 2;
    const end = from + length;
    let next = source[from] <= 0x39 && length <= 20 ? writeInteger(source, from, end, at) : at;
    if (next === at) {
      if (length >= 64) payload[next++] = 0xe0;
      payload[next++] = length < 64 ? 0x80 | length : length;
      while (from < end) payload[next++] = source[from++];
    }
    payload[next] = next - at;
    at = next + 1;
    from = end + 2;
  }
  payload[at++] = 0xff;
  payload[0] = TYPE_HASH_LISTPACK;
  writeLength(1, at - 3);
  view.setUint32(3, at - 3, true);
  view.setUint16(7, count, true);
  return finish(at);
}

/** A listpack holds text as a number where that prints back the same. Returns `at` for any other text. */
function writeInteger(source: Buffer, start: number, end: number, at: number): number {
  const first = source[start] === MINUS ? start + 1 : start;
  if (first >= end || (source[first] === ZERO && end - start > 1)) return at;
  let value = 0;
  for (let from = first; from < end; from++) {
    const digit = source[from] - ZERO;
    if (digit < 0 || digit > 9) return at;
    value = value * 10 + digit;
  }
  if (first > start) value = -value;
  if (value >= 0 && value < 128) {
    payload[at] = value;
    return at + 1;
  }
  if (value >= -4096 && value < 4096) {
    view.setUint16(at, 0xc000 | (value & 0x1fff));
    return at + 2;
  }
  if (value >= -(2 ** 31) && value < 2 ** 31) {
    const size = value >= -(2 ** 15) && value < 2 ** 15 ? 2 : value >= -(2 ** 23) && value < 2 ** 23 ? 3 : 4;
    payload[at] = 0xef + size;
    view.setInt32(at + 1, value, true);
    return at + 1 + size;
  }
  if (end - first > EXACT_DIGITS) {
    const exact = BigInt(source.toString('latin1', start, end));
    if (BigInt.asIntN(64, exact) !== exact) return at;
    view.setBigInt64(at + 1, exact, true);
  } else {
    view.setInt32(at + 1, value | 0, true);
    view.setInt32(at + 5, Math.floor(value / 2 ** 32), true);
  }
  payload[at] = 0xf4;
  return at + 9;
}
