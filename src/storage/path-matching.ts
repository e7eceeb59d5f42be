import picomatch from 'picomatch';
import { invalidSetting } from '../support/problem.ts';

/** As in Spark, `_day=1` is a column and not hidden. */
const HIDDEN = /^(\.|~\$|_[^=]*$|lost\+found$)/;
/** What file systems, editors and Hadoop's committers keep beside data. */
const BOOKKEEPING = /^(\.[^=]*$|~\$|lost\+found$|_(temporary|spark_metadata|delta_log|SUCCESS|started_|committed_))/;
const TEMPORARY = /(\.(tmp|temp|part|partial|filepart|crdownload|inprogress|swp|_COPYING_)|~)$/i;

/**
 * Whether a file or folder is left out as hidden or temporary. It is not where the glob spells out what marks it so, as
 * `_*.csv` and `*.part` do. `depth` counts the folders between the path's fixed part and the name.
 */
export function isIgnored(name: string, isFolder: boolean, depth: number, glob: Glob | undefined): boolean {
  if (HIDDEN.test(name) && !glob?.tellsApart(name, `\0${name.slice(1)}`, depth)) return true;
  // The end of `metric=cpu.temp` is a value.
  if (isFolder && name.indexOf('=') > 0) return false;
  return TEMPORARY.test(name) && !glob?.tellsApart(name, `${name.slice(0, -1)}\0`, depth);
}

/** Whether an ignored file or folder may hold rows that the user expects. */
export function mayBeData(name: string, isFolder: boolean): boolean {
  if (BOOKKEEPING.test(name)) return false;
  return isFolder || TEMPORARY.test(name) || /\.\w+$/.test(name);
}

export interface Glob {
  /** The folder above the first wildcard: empty, or ending in `/`. */
  base: string;
  /** Takes a path below `base`. A folder that matches brings all its files. */
  matches(path: string): boolean;
  /** Whether anything in this folder below `base` could match. */
  mayHold(folder: string): boolean;
  /** Whether the part of the glob for this depth matches one name and not the other. */
  tellsApart(name: string, other: string, depth: number): boolean;
}

const MAX_RANGE = 1000;

/** picomatch would make `{1..12}` the characters `[1-12]`. As in a shell, `{01..12}` keeps its zeros. */
function listRange(range: string, from: string, to: string): string {
  const [low, high] = [BigInt(from), BigInt(to)].sort((left, right) => Number(left - right));
  if (high - low >= MAX_RANGE) throw invalidSetting('files.path', `${range} has more than ${MAX_RANGE} values`);
  const width = /^0\d/.test(from) || /^0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  const values = Array.from({ length: Number(high - low) + 1 }, (_, at) =>
    String(low + BigInt(at)).padStart(width, '0'),
  );
  return values.length === 1 ? values[0] : `{${values.join()}}`;
}

/** Nothing for a path with no wildcard. Only `*`, `?`, `[...]`, `{a,b}` and `{1..9}` are special. */
export function parseGlob(path: string): Glob | undefined {
  const wildcard = path.search(/[*?[{]/);
  if (wildcard < 0) return undefined;
  const base = path.slice(0, path.lastIndexOf('/', wildcard) + 1);
  const pattern = path.slice(base.length).replace(/\/+$/, '');
  const matcher = (glob: string | string[]): ((path: string) => boolean) =>
    // Without the flag, `**` stops at a line break in a name. Without `posix`, `[!a]` matches `a`.
    picomatch(glob, { dot: true, nonegate: true, noextglob: true, posix: true, flags: 's' });
  const literal = pattern.replace(/[()|+@"]/g, '[$&]').replace(/\{(\d+)\.\.(\d+)\}/g, listRange);
  const parts = literal.split('/');
  const unbounded = /\*\*|\{[^}]*\//.test(pattern);
  const names = parts.map((part) => matcher(part || '/'));
  const folders = unbounded ? [] : names;
  return {
    base,
    matches: matcher([literal, `${literal}/**`]),
    mayHold: (folder) => folder.split('/').every((name, depth) => folders.at(depth)?.(name) ?? true),
    tellsApart: (name, other, depth) =>
      (unbounded ? names : names.slice(depth, depth + 1)).some((matches) => matches(name) && !matches(other)),
  };
}
