// The generated rows that the cases share.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../test/support/folders.ts';

export const COLUMNS = ['user_id', 'name', 'email', 'city', 'age', 'score', 'active', 'signed_up'];

const CITIES = ['Lisbon', 'Nairobi', 'Osaka', 'São Paulo', 'Toronto', 'Kraków', 'Melbourne'];
const FIRST_ID = 100_000_000;
const ID_RANGE = 900_000_000;

/** The values of one row. Ids are distinct, in no order, and spread evenly over all nine-digit numbers. */
export function user(index: number): string[] {
  const id = FIRST_ID + ((index * 343_769_411) % ID_RANGE);
  const twoDigits = (value: number) => String(value).padStart(2, '0');
  return [
    String(id),
    `User ${index}`,
    `user${index}@example.com`,
    CITIES[id % CITIES.length],
    String(18 + (id % 61)),
    `${id % 997}.${twoDigits(id % 89)}`,
    String(id % 3 === 0),
    `20${15 + (id % 11)}-${twoDigits(1 + (id % 12))}-${twoDigits(1 + (id % 28))}`,
  ];
}

/** The keys that cut the ids into equal ranges. */
export function idSplits(ranges: number): string[] {
  return Array.from({ length: ranges - 1 }, (_, i) => String(FIRST_ID + Math.floor(((i + 1) * ID_RANGE) / ranges)));
}

/** Writes a file with the text that `format` gives for each row, and returns its path. */
export function writeRows(
  name: string,
  rows: number,
  format: (values: string[]) => string | Buffer,
  head = '',
): string {
  const path = join(tempFolder(), name);
  const file = openSync(path, 'w');
  writeFileSync(file, head);
  for (let start = 0; start < rows; start += 10_000) {
    const chunk = Array.from({ length: Math.min(10_000, rows - start) }, (_, i) => format(user(start + i)));
    writeFileSync(file, Buffer.concat(chunk.map((part) => Buffer.from(part))));
  }
  closeSync(file);
  return path;
}

export const usersCsv = (rows: number) =>
  writeRows('users.csv', rows, (values) => `${values.join(',')}\n`, `${COLUMNS.join(',')}\n`);
