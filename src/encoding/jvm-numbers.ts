import { type Digits, jvmDigits } from './jvm-digits.ts';

function isPlain(magnitude: number): boolean {
  return magnitude >= 1e-3 && magnitude < 1e7;
}

function layOut({ digits, point }: Digits): string {
  if (point < -2 || point > 7) return `${digits[0]}.${digits.slice(1) || '0'}E${point - 1}`;
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return `${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}

function withPoint(value: number): string {
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function unusualText(value: number, isFloat: boolean): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  return (value < 0 ? '-' : '') + layOut(jvmDigits(Math.abs(value), isFloat));
}

/** Java's `Double.toString`. */
export function doubleText(value: number): string {
  // In the plain range Java's digits are the shortest ones too.
  return isPlain(Math.abs(value)) ? withPoint(value) : unusualText(value, false);
}

/** Java's `Float.toString`, for a value that `Math.fround` has made. */
export function floatText(value: number): string {
  if (isPlain(Math.abs(value))) {
    for (let precision = 6; precision <= 9; precision++) {
      const shortened = Number(value.toPrecision(precision));
      if (Math.fround(shortened) !== value) continue;
      // Where two spellings are equally near, Java and JavaScript choose differently.
      const longer = value.toPrecision(precision + 1);
      if (longer.endsWith('5') && Number(longer) === value) break;
      return withPoint(shortened);
    }
  }
  return unusualText(value, true);
}

/** Java's `BigDecimal.toString` for `unscaled / 10^scale`, where the scale is not negative. */
export function decimalText(unscaled: bigint, scale: number): string {
  const sign = unscaled < 0n ? '-' : '';
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString();
  if (scale === 0) return sign + digits;
  const exponent = digits.length - 1 - scale;
  if (exponent < -6) return `${sign}${digits[0]}${digits.length > 1 ? '.' : ''}${digits.slice(1)}E${exponent}`;
  const padded = digits.padStart(scale + 1, '0');
  return `${sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}
