// From a cell's JVM text back to the number that Java holds.
import { ASCII, EXACT_DIGITS } from '../columns/ascii.ts';
import { floatText } from './jvm-numbers.ts';
import { TimeZone, wallSeconds } from './time-zone.ts';

const { MINUS, POINT, ZERO, NINE } = ASCII;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export function digitsAt(text: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) value = value * 10 + text[at] - ZERO;
  return value;
}

export function parseDouble(text: Buffer, start: number, end: number): number {
  const negative = text[start] === MINUS;
  let digits = 0;
  let decimals = 0;
  let at = negative ? start + 1 : start;
  // Few digits and a small power of ten are both exact, so one division rounds correctly.
  for (const last = end - at <= EXACT_DIGITS ? end : at; at < last && text[at] <= NINE; at++) {
    if (text[at] === POINT) decimals = end - at - 1;
    else digits = digits * 10 + text[at] - ZERO;
  }
  if (at < end) return Number(text.toString('latin1', start, end));
  return (negative ? -digits : digits) / POWERS_OF_TEN[decimals];
}

export function parseFloat32(text: Buffer, start: number, end: number): number {
  const double = parseDouble(text, start, end);
  const nearest = Math.fround(double);
  const other = nearest + 2 * (double - nearest);
  if (other === nearest || Math.fround(other) !== other) return nearest;
  // Rounding twice went through the very middle of two floats. The right one is that which prints as this text.
  return floatText(other) === text.toString('latin1', start, end) ? other : nearest;
}

const DAY = 86_400;
const GREGORIAN_START = wallSeconds(1582, 10, 15);
const ZONE_RULES_START = wallSeconds(1900, 1, 1);

/**
 * The instants at which java.sql's classes show a given date and time. They count Julian days before October 1582,
 * and know a zone's history only from 1900; Spark shifts its values to match.
 */
export class JavaClock {
  private readonly zone: TimeZone;
  private readonly standardOffset: number;

  constructor(timeZone: string | undefined) {
    this.zone = new TimeZone(timeZone);
    const offsets = [1, 7].map((month) => wallSeconds(2099, month, 1)).map((time) => this.zone.toWall(time) - time);
    this.standardOffset = Math.min(...offsets);
  }

  secondsOfDate(text: Buffer, start: number): number {
    return this.instantOf(midnightOf(text, start), undefined);
  }

  secondsOfTimestamp(text: Buffer, start: number, epochSeconds: number | undefined): number {
    const time =
      digitsAt(text, start + 11, 2) * 3600 + digitsAt(text, start + 14, 2) * 60 + digitsAt(text, start + 17, 2);
    return this.instantOf(midnightOf(text, start) + time, epochSeconds);
  }

  private instantOf(wall: number, known: number | undefined): number {
    if (wall - this.standardOffset < ZONE_RULES_START) return wall - this.standardOffset;
    return known ?? this.zone.toInstant(wall);
  }
}

function midnightOf(text: Buffer, start: number): number {
  const year = digitsAt(text, start, 4);
  const month = digitsAt(text, start + 5, 2);
  const gregorian = wallSeconds(year, month, digitsAt(text, start + 8, 2));
  if (gregorian >= GREGORIAN_START) return gregorian;
  const centuries = Math.floor((month <= 2 ? year - 1 : year) / 100);
  // The ten days that the reform skipped all become the first day after them.
  return Math.min(gregorian + (centuries - Math.floor(centuries / 4) - 2) * DAY, GREGORIAN_START);
}
