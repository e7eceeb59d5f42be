import picomatch from 'picomatch';
import type { FileFormat } from '../../api/files.ts';
import { badInput } from '../../formats/limits.ts';

const TEMPORARY = /(\.(tmp|temp|part|partial|filepart|crdownload|inprogress|swp|_COPYING_)|~)$/i;
const FORMATS = new Map<string, FileFormat>([
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['parquet', 'parquet'],
  ['pq', 'parquet'],
  ['txt', 'text'],
  ['log', 'text'],
]);

/** Hidden and temporary files and folders. As in Spark, `_day=1` is a column and not hidden. */
export function isIgnored(name: string): boolean {
  return /^(\.|~\$|_[^=]*$|lost\+found$)/.test(name) || TEMPORARY.test(name);
}

export interface Glob {
  /** The folder above the first wildcard: empty, or ending in `/`. */
  base: string;
  /** Takes a path below `base`. A folder that matches brings all its files. */
  matches(path: string): boolean;
  /** Whether anything in this folder below `base` could match. */
  mayHold(folder: string): boolean;
}

/** Nothing for a path with no wildcard. Only `*`, `?`, `[...]` and `{a,b}` are special. */
export function parseGlob(path: string): Glob | undefined {
  const wildcard = path.search(/[*?[{]/);
  if (wildcard < 0) return undefined;
  const base = path.slice(0, path.lastIndexOf('/', wildcard) + 1);
  const pattern = path.slice(base.length).replace(/\/+$/, '');
  const matcher = (glob: string | string[]): ((path: string) => boolean) =>
    picomatch(glob, { dot: true, nonegate: true, noextglob: true });
  const literal = pattern.replace(/[()|+@"]/g, '[$&]');
  const parts = literal.split('/');
  const unbounded = /\*\*|\{[^}]*\//.test(pattern);
  const folders = unbounded ? [] : parts.map(matcher);
  return {
    base,
    matches: matcher([literal, `${literal}/**`]),
    mayHold: (folder) => folder.split('/').every((name, depth) => folders.at(depth)?.(name) ?? true),
  };
}

export function formatOf(path: string): FileFormat {
  const extension = /\.(\w+)$/.exec(path.toLowerCase().replace(/\.(gz|gzip|zst|zstd)$/, ''))?.[1];
  const format = FORMATS.get(extension ?? '');
  if (!format)
    throw badInput(path, 'its name does not tell its format; set files.format, or narrow files.path to leave it out');
  return format;
}

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The columns that `key=value` folders give, as Hive and Spark write them. */
export function folderColumns(pathBelowBase: string): Map<string, string | null> {
  const columns = new Map<string, string | null>();
  for (const folder of pathBelowBase.split('/').slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/.exec(folder) ?? [];
    if (name) columns.set(unescape(name), value === '__HIVE_DEFAULT_PARTITION__' ? null : unescape(value));
  }
  return columns;
}

/** Sorts `part-2` before `part-10`, the same on every machine. */
export function sortKey(path: string): string {
  return path.replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
}
