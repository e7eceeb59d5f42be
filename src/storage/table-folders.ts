// Recognises the folder of a Delta, Iceberg or Hudi table, whose log decides which files and rows are current.
import { Problem } from '../support/problem.ts';

export interface TableFolder {
  /** Empty, or ending in `/`. */
  folder: string;
  format: 'Delta' | 'Iceberg' | 'Hudi';
}

const UUID = '[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}';
/** Any folder may be called `metadata`, so it takes a name that only Iceberg gives. */
const ICEBERG_FILE = [
  `(?:v?\\d+|(?:\\d+-)?${UUID}|\\d{5}-[^/.]+)(?:\\.gz)?\\.metadata\\.json(?:\\.gz)?`,
  `(?:snap-\\d+-\\d+-${UUID}|${UUID}-m\\d+)\\.avro`,
  'version-hint\\.text',
].join('|');
const LOGS: [TableFolder['format'], RegExp][] = [
  ['Delta', /(?<=^|\/)_delta_log\//],
  ['Hudi', /(?<=^|\/)\.hoodie(?:\/|_partition_metadata)/],
  ['Iceberg', new RegExp(`(?<=^|/)metadata/(?:${ICEBERG_FILE})$`)],
];

/** How the paths of a table's log begin, from the table's folder. */
export const LOG_PREFIXES = ['_delta_log/', '.hoodie', 'metadata/'];

/** The table to whose log this path belongs. A folder's path ends in `/`. */
export function tableOfLog(path: string): TableFolder | undefined {
  for (const [format, pattern] of LOGS) {
    const at = path.search(pattern);
    if (at >= 0) return { folder: path.slice(0, at), format };
  }
  return undefined;
}

/** `a/b/` gives `a/b/`, `a/` and the empty root. */
export function foldersUpFrom(folder: string): string[] {
  return ['', ...[...folder.matchAll(/\//g)].map(({ index }) => folder.slice(0, index + 1))].reverse();
}

export function tableRefusal({ folder, format }: TableFolder): Problem {
  const advice =
    format === 'Hudi' ? "Export the table's rows" : `Read it with ${format.toLowerCase()} in place of files`;
  return new Problem(
    'fatal',
    'InputIsTable',
    `files.path: ${folder || './'} holds ${format === 'Iceberg' ? 'an' : 'a'} ${format} table. Read as plain files, its deleted and replaced rows would come back. ${advice}, or set files.ignoreTableLog to read its files all the same`,
  );
}
