import type { z } from 'zod';
import { parsedText } from './fields.ts';

const UNITS: [RegExp, number][] = [
  [/^(us|microseconds?)$/, 0.001],
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
  [/^(w|weeks?)$/, 604_800_000],
];

/** Milliseconds, from Spark's interval syntax (`3 seconds`, `interval 1 hour 30 minutes`) or the short one (`1h30m`). */
export function parseDuration(value: string): number {
  const refusal = new Error('must be a duration such as "3 seconds" or "1h30m", in units from microseconds to weeks');
  const terms = value
    .trim()
    .toLowerCase()
    .replace(/^interval\s+/, '');
  if (!/^(\d+(\.\d+)?\s*[a-z]+\s*)+$/.test(terms)) throw refusal;
  let total = 0;
  for (const [, amount, unit] of terms.matchAll(/([\d.]+)\s*([a-z]+)/g)) {
    const scale = UNITS.find(([pattern]) => pattern.test(unit))?.[1];
    if (scale === undefined) throw refusal;
    total += Number(amount) * scale;
  }
  return total;
}

export function duration(): z.ZodString {
  return parsedText(parseDuration, 128);
}
