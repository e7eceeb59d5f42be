const DAY = 86_400;
const CACHED_DAYS = 1 << 16;

/** Seconds since 1970 of a date and time, read as UTC. Valid for all years, unlike `Date.UTC`. */
export function wallSeconds(year: number, month: number, day: number, secondOfDay = 0): number {
  const shiftedYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(shiftedYear / 400);
  const yearOfEra = shiftedYear - era * 400;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  const dayOfEra = yearOfEra * 365 + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100) + dayOfYear;
  return (era * 146_097 + dayOfEra - 719_468) * DAY + secondOfDay;
}

export function isRealDate(year: number, month: number, day: number): boolean {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) return false;
  return (
    day <= 28 ||
    wallSeconds(year, month, day) < (month === 12 ? wallSeconds(year + 1, 1, 1) : wallSeconds(year, month + 1, 1))
  );
}

/** `2024-03-05 07:08:09` for seconds as `wallSeconds` counts them. */
export function wallText(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
}

/** Converts between instants and a zone's clock, both in seconds. */
export class TimeZone {
  readonly name: string;
  private readonly format: Intl.DateTimeFormat | undefined;
  /** The offset of each day on which it does not change, since asking `Intl` takes microseconds. */
  private readonly steadyOffsets = new Map<number, number | null>();

  constructor(name = 'UTC') {
    this.name = name;
    this.format =
      name === 'UTC' ? undefined : new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
  }

  toWall(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** As Java does, a time that occurs twice is the earlier one, and one that was skipped moves forward. */
  toInstant(wall: number): number {
    const before = this.offsetAt(wall - DAY);
    if (this.offsetAt(wall - before) === before) return wall - before;
    const after = this.offsetAt(wall + DAY);
    return this.offsetAt(wall - after) === after ? wall - after : wall - before;
  }

  private offsetAt(instant: number): number {
    if (!this.format) return 0;
    const day = Math.floor(instant / DAY);
    let steady = this.steadyOffsets.get(day);
    if (steady === undefined) {
      const atStart = this.lookUp(this.format, day * DAY);
      steady = atStart === this.lookUp(this.format, (day + 1) * DAY) ? atStart : null;
      if (this.steadyOffsets.size >= CACHED_DAYS) this.steadyOffsets.clear();
      this.steadyOffsets.set(day, steady);
    }
    return steady ?? this.lookUp(this.format, instant);
  }

  private lookUp(format: Intl.DateTimeFormat, instant: number): number {
    const [, sign, hours, minutes, seconds] =
      /GMT(?:([+-])(\d+):(\d+)(?::(\d+))?)?/.exec(format.format(instant * 1000)) ?? [];
    return sign ? (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds ?? 0)) : 0;
  }
}
