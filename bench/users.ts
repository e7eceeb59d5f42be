// The generated rows that the cases share.
import { closeSync, existsSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { tempFolder } from '../test/support/folders.ts';

export const COLUMNS = ['user_id', 'name', 'email', 'city', 'age', 'score', 'active', 'signed_up'];

export const UPPER_NAME = `select ${COLUMNS.with(1, 'upper(name) as name').join()} from source`;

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

/** Writes a file with what `format` gives for each row, be it all text or all bytes, and returns its path. */
export function writeRows(
  name: string,
  rows: number,
  format: (values: string[]) => string | Buffer,
  head: string | Buffer = '',
  first = 0,
): string {
  const path = join(tempFolder(), name);
  const file = openSync(path, 'w');
  writeFileSync(file, head);
  for (let start = 0; start < rows; start += 10_000) {
    const chunk = Array.from({ length: Math.min(10_000, rows - start) }, (_, i) => format(user(first + start + i)));
    writeFileSync(file, typeof chunk[0] === 'string' ? chunk.join('') : Buffer.concat(chunk as Buffer[]));
  }
  closeSync(file);
  return path;
}

export const writeCsv = (name: string, rows: number, first = 0) =>
  writeRows(name, rows, (values) => `${values.join(',')}\n`, `${COLUMNS.join(',')}\n`, first);

const csvFiles = new Map<number, string>();

/** Made once for all the cases. */
export function usersCsv(rows: number): string {
  if (!csvFiles.has(rows)) csvFiles.set(rows, writeCsv('users.csv', rows));
  return csvFiles.get(rows)!;
}

/** The same rows with their types, as DuckDB writes Parquet by default. */
export async function usersParquet(rows: number): Promise<string> {
  const csv = usersCsv(rows);
  const path = csv.replace(/csv$/, 'parquet');
  if (existsSync(path)) return path;
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  await connection.run(`copy (from read_csv('${csv}')) to '${path}'`);
  connection.closeSync();
  instance.closeSync();
  return path;
}

export const asObject = (values: string[]) => Object.fromEntries(values.map((value, i) => [COLUMNS[i], value]));
