// When two stored values mean the same, though their bytes differ. Texts are latin1.
import { isDeepStrictEqual } from 'node:util';
import type { RedisWriterSpec } from '../../../../api/writers/redis/writer.ts';
import type { KeyDifference } from '../../../../engine/contracts/read-back.ts';
import { readJavaRow } from './java-row.ts';
import { EXACT_DIGITS } from '../../../../columns/ascii.ts';

export type Mismatch = Pick<KeyDifference, 'field' | 'stored' | 'wanted'>;

/** Gives nothing where the two mean the same. */
export type ValueComparer = (stored: string | undefined, wanted: string) => Mismatch | undefined;

const JSON_TOKEN = /"(?:[^"\\]+(?=["\\])|\\.)*"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/g;
const JVM_EXPONENT_FORM = /^-?\d\.\d{1,17}E-?\d+$/;

/** Before version 19, Java printed some doubles with more digits than they need: 2.0E23 as 1.9999999999999998E23. */
function sameJvmDouble(one: string, other: string): boolean {
  return (
    JVM_EXPONENT_FORM.test(one) &&
    JVM_EXPONENT_FORM.test(other) &&
    Number(one) === Number(other) &&
    Math.max(one.indexOf('E'), other.indexOf('E')) > EXACT_DIGITS
  );
}

/** One spelling for each number, with every digit that counts: `1E+2` and `100.0` are both `1e2`. */
function exactNumber(text: string): string {
  const [, sign, whole, fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:[eE](.+))?$/.exec(text)!;
  const all = (whole + fraction).replace(/^0+/, '');
  let length = all.length;
  while (all[length - 1] === '0') length--;
  return length === 0
    ? '0'
    : `${sign}${all.slice(0, length)}e${Number(exponent) - fraction.length + all.length - length}`;
}

/** JSON is the same whatever its order of keys, its spaces and its escapes. */
function sameJson(one: string, other: string, spell: (number: string) => string): boolean {
  // `JSON.parse` would round a number, so each becomes a string, with a mark that tells the two apart.
  const marked = (token: string): string => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${spell(token)}"`);
  const parse = (latin1: string): unknown => {
    const text = Buffer.from(latin1, 'latin1').toString();
    JSON.parse(text);
    return JSON.parse(text.replace(JSON_TOKEN, marked));
  };
  try {
    return one === other || isDeepStrictEqual(parse(one), parse(other));
  } catch {
    return false;
  }
}

/** The server holds a number as a 64-bit integer where that fits, and otherwise as a double. */
export function sameJsonDocument(stored: string, wanted: string): boolean {
  const fits = (text: string): boolean =>
    /^-?\d{1,20}$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n;
  return sameJson(stored, wanted, (text) =>
    fits(text) || !Number.isFinite(Number(text)) ? exactNumber(text) : exactNumber(String(Number(text))),
  );
}

export function sameScore(stored: string, wanted: string): boolean {
  const valueOf = (text: string): number => Number(text.replace(/inf(inity)?$/i, 'Infinity'));
  return valueOf(stored) === valueOf(wanted);
}

/** Java writes an object that a row holds twice as a reference to the first, so equal rows can differ in their bytes. */
const compareJavaRows: ValueComparer = (stored, wanted) => {
  if (stored === wanted) return undefined;
  const wantedRow = readJavaRow(wanted);
  const storedRow = stored === undefined ? undefined : readJavaRow(stored);
  if (!wantedRow) return { stored, wanted };
  const shown = (row: string[]): string => `[${row.join(', ')}]`;
  if (storedRow?.length !== wantedRow.length)
    return { stored: storedRow ? shown(storedRow) : stored, wanted: shown(wantedRow) };
  const column = wantedRow.findIndex((value, index) => value !== storedRow[index]);
  return column < 0
    ? undefined
    : { field: `column ${column + 1}`, stored: storedRow[column], wanted: wantedRow[column] };
};

export function valueComparerOf({ options, inlong }: RedisWriterSpec): ValueComparer {
  if (options?.model === 'binary') return compareJavaRows;
  const isJson =
    inlong?.format === 'json' && (inlong['schema-mapping-mode'] ?? 'STATIC_PREFIX_MATCH') === 'STATIC_PREFIX_MATCH';
  // Flink keeps a map in a HashMap, whose order is its own, and its versions spell decimals in different ways.
  const meansSame = isJson ? (one: string, other: string): boolean => sameJson(one, other, exactNumber) : sameJvmDouble;
  return (stored, wanted) =>
    stored === wanted || (stored !== undefined && meansSame(stored, wanted)) ? undefined : { stored, wanted };
}
