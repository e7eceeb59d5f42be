/** The number `0.digits * 10^point`. */
export interface Digits {
  digits: string;
  point: number;
}

const view = new DataView(new ArrayBuffer(8));

function bitLength(value: bigint): number {
  return value.toString(2).length;
}

function fiveBits(power: number): number {
  return power === 0 ? 0 : power < 27 ? bitLength(5n ** BigInt(power)) : power * 3;
}

function trimmed(value: bigint, zerosAfter: number): Digits {
  const digits = value.toString();
  return { digits: digits.replace(/0+$/, ''), point: digits.length + zerosAfter };
}

/** A whole number below 2^63 is printed in full, less the digits that lie well below its precision. */
function wholeDigits(value: number, exponent: number, precision: number): Digits {
  const spareBits = exponent - precision - 1;
  const dropped = spareBits > 1 ? String(2 ** spareBits).length - 1 : 0;
  const unit = 10n ** BigInt(dropped);
  return trimmed((BigInt(value) + unit / 2n) / unit, dropped);
}

/**
 * The digits that Java 8 to 18, and so Spark 3, prints for a positive finite double or float. They always read back as
 * the same number, but are sometimes more than needed: 2e23 gives 1.9999999999999998E23.
 */
export function jvmDigits(value: number, isFloat: boolean): Digits {
  const subnormal = value < 2 ** -1022;
  view.setFloat64(0, subnormal ? value * 2 ** 64 : value);
  const exponent = (view.getUint16(0) >> 4) - 1023 - (subnormal ? 64 : 0);
  const fraction = (view.getBigUint64(0) & (2n ** 52n - 1n)) | (2n ** 52n);
  const precision = isFloat ? Math.min(24, exponent + 150) : Math.min(53, exponent + 1075);
  const trailingZeros = bitLength(fraction & -fraction) - 1;
  const fractionBits = 53 - trailingZeros;
  const bitsAfterPoint = Math.max(0, fractionBits - exponent - 1);
  if (bitsAfterPoint === 0 && exponent <= 62) return wholeDigits(value, exponent, precision);

  // Digits are produced until the rest is within half a unit of the last bit: rest / scale against margin / scale.
  const estimate = Math.floor(
    (Number(fraction) / 2 ** 52 - 1.5) * 0.289529654 + 0.176091259 + exponent * 0.301029995663981,
  );
  const restFives = Math.max(0, -estimate);
  const scaleFives = Math.max(0, estimate);
  let restTwos = restFives + bitsAfterPoint + exponent - (fractionBits - 1);
  let scaleTwos = scaleFives + bitsAfterPoint;
  let marginTwos = restFives + bitsAfterPoint + exponent - precision - (fractionBits === 1 ? 1 : 0);
  const common = Math.min(restTwos, scaleTwos, marginTwos);
  restTwos -= common;
  scaleTwos -= common;
  marginTwos -= common;

  let rest = ((fraction >> BigInt(trailingZeros)) * 5n ** BigInt(restFives)) << BigInt(restTwos);
  let margin = (5n ** BigInt(restFives)) << BigInt(marginTwos);
  const scale = (5n ** BigInt(scaleFives)) << BigInt(scaleTwos);
  // Java uses 32 or 64 bits where they seem enough, and their overflow shows in the last digit.
  const needed = Math.max(fractionBits + restTwos + fiveBits(restFives), scaleTwos + 1 + fiveBits(scaleFives + 1));
  const width = needed < 32 ? 32 : needed < 64 ? 64 : 0;
  const wrap = (number: bigint): bigint => (width ? BigInt.asIntN(width, number) : number);

  let digits = 0n;
  for (let count = 1; ; count++) {
    digits = digits * 10n + rest / scale;
    rest = (rest % scale) * 10n;
    margin = wrap(margin * 10n);
    const overflowed = count > 1 && margin <= 0n;
    const low = overflowed || rest < margin;
    const high = overflowed || (width ? wrap(rest + margin) > scale * 10n : rest + margin >= scale * 10n);
    // The exponent form has at least two digits.
    const leading = digits === 0n && !high ? estimate - 1 : estimate;
    if ((!low && !high) || (count === 1 && (leading < -3 || leading >= 8))) continue;
    const excess = wrap(wrap(rest * 2n) - scale * 10n);
    if (high && (!low || excess > 0n || (excess === 0n && digits % 2n === 1n))) digits++;
    return trimmed(digits, estimate + 1 - count);
  }
}
