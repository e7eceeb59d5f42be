// The types that Spark 3.5 infers for the columns of `key=value` folders.
import { type Column, constantColumn, sequence } from '../../columns/batch.ts';
import { type ColumnType, type Field, STRING, typeToDdl } from '../../columns/types.ts';
import { isRealDate, type TimeZone } from '../../encoding/time-zone.ts';
import { badInput } from '../../formats/limits.ts';
import { castColumn } from '../../values/casts/cast-column.ts';
import { plainName } from '../../formats/changes/change-event.ts';
import { folderColumns } from './file-names.ts';

const MAX_PRECISION = 38;
const NUMBER = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,9}))?$/i;
const DOUBLE = /^\s*[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?[dDfF]?|NaN|Infinity)\s*$/;
const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)( ([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d)?)?$/;
const INTEGER_DIGITS: Partial<Record<ColumnType['kind'], number>> = { int: 10, long: 20 };

function typeOf(text: string): ColumnType {
  if (/^[-+]?\d+$/.test(text)) {
    const value = BigInt(text);
    if (BigInt.asIntN(64, value) === value) return { kind: BigInt.asIntN(32, value) === value ? 'int' : 'long' };
  }
  const [isNumber, , whole, fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  const zeros = Number(exponent) - fraction.length;
  const precision = ((whole + fraction).replace(/^0+/, '').length || 1) + zeros;
  if (isNumber && zeros >= 0 && precision <= MAX_PRECISION) return { kind: 'decimal', precision, scale: 0 };
  if (DOUBLE.test(text)) return { kind: 'double' };
  const [isDate, year, month, day, time] = DATE_TIME.exec(text) ?? [];
  return isDate && isRealDate(+year, +month, +day) ? { kind: time ? 'timestamp' : 'date' } : STRING;
}

function widerOf(left: ColumnType, right: ColumnType): ColumnType {
  if (left.kind === right.kind && left.kind !== 'decimal') return left;
  const pair = [left.kind, right.kind].sort().join();
  if (pair === 'int,long') return { kind: 'long' };
  if (pair === 'double,int') return { kind: 'double' };
  if (pair === 'date,timestamp') return { kind: 'timestamp' };
  const [one, other] = [left, right].map((type) =>
    type.kind === 'decimal' ? type.precision : INTEGER_DIGITS[type.kind],
  );
  return one && other ? { kind: 'decimal', precision: Math.max(one, other), scale: 0 } : STRING;
}

/** Types each folder column by its values in all the listed files, whichever worker reads them. */
export class FolderTypes {
  private readonly declared: Set<string>;
  private readonly zone: TimeZone;
  private readonly streaming: boolean;
  private types = new Map<string, ColumnType>();

  /** The columns of `schema` stay text, for the schema to cast. */
  constructor(schema: Field[] | undefined, zone: TimeZone, streaming: boolean) {
    this.declared = new Set(schema?.map(({ name }) => plainName(name)));
    this.zone = zone;
    this.streaming = streaming;
  }

  infer(base: string, paths: Iterable<string>): void {
    // A stream keeps what it has seen, since its old folders may be removed.
    const types = new Map(this.streaming ? this.types : []);
    for (const folder of new Set(Array.from(paths, (path) => path.slice(0, path.lastIndexOf('/') + 1)))) {
      for (const [name, text] of folderColumns(folder.slice(base.length))) {
        if (text === null || this.declared.has(plainName(name))) continue;
        const own = typeOf(text);
        const earlier = types.get(name) ?? own;
        // Otherwise a row's value would depend on which folders had arrived before it.
        if (this.streaming && typeToDdl(earlier) !== typeToDdl(own)) {
          const both = `${typeToDdl(own)} here, and ${typeToDdl(earlier)} in another folder`;
          throw badInput(folder, `the column ${JSON.stringify(name)} is ${both}; give it a type in schema`);
        }
        types.set(name, widerOf(earlier, own));
      }
    }
    this.types = types;
  }

  column(name: string, text: string | null, rowCount: number): Column {
    const field = { name, type: this.types.get(name) ?? STRING };
    if (text === null || field.type.kind === 'string') return constantColumn(field, text, rowCount);
    // Java lets a double end in the letter of its type.
    const given = constantColumn(field, field.type.kind === 'double' ? text.replace(/[df]\s*$/i, '') : text, 1);
    const row = { rowCount: 1, columns: [given], records: sequence(1) };
    const rejected: { reason: string; record: number }[] = [];
    const rules = { zone: this.zone, binary: 'raw', decimalSeparator: '.', isJson: true } as const;
    const { bytes, epochSeconds } = castColumn(given, field, row, rules, rejected);
    if (rejected.length > 0)
      throw badInput(`the folder ${name}=${text}`, `${rejected[0].reason}; give it a type in schema`);
    return {
      ...constantColumn(field, bytes.toString(), rowCount),
      epochSeconds: epochSeconds && new Float64Array(rowCount).fill(epochSeconds[0]),
    };
  }
}
