// What HBase's `Bytes.toBytes` gives for a value: big-endian, and for a decimal its scale and then its unscaled value.
import { ASCII, EXACT_DIGITS } from '../columns/ascii.ts';
import type { ColumnType } from '../columns/types.ts';
import { parseDouble, parseFloat32 } from './java-serialization-values.ts';
import type { ValueWriter, WordWriter } from './words.ts';

const { MINUS, POINT, ZERO, NINE, LOWER_T } = ASCII;

/** Makes room at the end of `out`, and returns where that starts. It may replace `out.view`. */
function take(out: WordWriter, count: number): number {
  out.reserve(count);
  return (out.length += count) - count;
}

const writeBoolean: ValueWriter = ({ bytes }, start, _end, out) => void out.byte(bytes[start] === LOWER_T ? 0xff : 0);

const writeShort: ValueWriter = ({ bytes }, start, end, out) => {
  const at = take(out, 2);
  out.view.setInt16(at, parseDouble(bytes, start, end));
};

const writeInt: ValueWriter = ({ bytes }, start, end, out) => {
  const at = take(out, 4);
  out.view.setInt32(at, parseDouble(bytes, start, end));
};

const writeLong: ValueWriter = ({ bytes }, start, end, out) => {
  const at = take(out, 8);
  if (end - start > EXACT_DIGITS) return void out.view.setBigInt64(at, BigInt(bytes.toString('latin1', start, end)));
  const value = parseDouble(bytes, start, end);
  out.view.setInt32(at, Math.floor(value / 2 ** 32));
  out.view.setInt32(at + 4, value);
};

const writeFloat: ValueWriter = ({ bytes }, start, end, out) => {
  const at = take(out, 4);
  out.view.setFloat32(at, parseFloat32(bytes, start, end));
};

const writeDouble: ValueWriter = ({ bytes }, start, end, out) => {
  const at = take(out, 8);
  out.view.setFloat64(at, parseDouble(bytes, start, end));
};

/** As `BigInteger.toByteArray`: two's complement, in the fewest bytes that leave room for the sign. */
function writeSafeInteger(value: number, out: WordWriter): void {
  let size = 1;
  for (let limit = 128; value >= limit || value < -limit; limit *= 256) size++;
  const at = take(out, size);
  for (let rest = value; size > 0; rest = Math.floor(rest / 256)) out.bytes[at + --size] = rest & 0xff;
}

function writeBigInteger(value: bigint, out: WordWriter): void {
  let size = 1;
  while (BigInt.asIntN(size * 8, value) !== value) size++;
  const at = take(out, size);
  for (let rest = value; size > 0; rest >>= 8n) out.bytes[at + --size] = Number(rest & 0xffn);
}

/** The text holds all digits of the unscaled value, whether or not an exponent follows them. */
function decimalWriter(scale: number): ValueWriter {
  return ({ bytes }, start, end, out) => {
    const at = take(out, 4);
    out.view.setInt32(at, scale);
    const negative = bytes[start] === MINUS;
    let last = negative ? start + 1 : start;
    let unscaled = 0;
    for (; last < end && bytes[last] <= NINE; last++) {
      if (bytes[last] !== POINT) unscaled = unscaled * 10 + (bytes[last] - ZERO);
    }
    if (Number.isSafeInteger(unscaled)) writeSafeInteger(negative ? -unscaled : unscaled, out);
    else writeBigInteger(BigInt(bytes.toString('latin1', start, last).replace('.', '')), out);
  };
}

const WRITERS: Partial<Record<ColumnType['kind'], ValueWriter>> = {
  boolean: writeBoolean,
  short: writeShort,
  int: writeInt,
  long: writeLong,
  float: writeFloat,
  double: writeDouble,
};

/** For booleans and numbers. Gives nothing for other types, and for a byte, which Java would widen to a short. */
export function hbaseBytesWriter(type: ColumnType): ValueWriter | undefined {
  return type.kind === 'decimal' ? decimalWriter(type.scale) : WRITERS[type.kind];
}
