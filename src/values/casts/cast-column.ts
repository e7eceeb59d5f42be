import { ASCII } from '../../columns/ascii.ts';
import { type Column, JSON_LITERAL, NULL, type Rejection, type RowBatch } from '../../columns/batch.ts';
import { ByteWriter } from '../../columns/bytes.ts';
import { cellBytes } from '../../columns/concat.ts';
import { type Field, isNested } from '../../columns/types.ts';
import { isSpace } from '../json-scanner.ts';
import { holdsNumbers } from '../number-text.ts';
import type { CastRules } from './caster.ts';
import { nestedCaster } from './nested.ts';
import { scalarCaster } from './scalars.ts';

const { PLUS, COMMA, POINT, ZERO } = ASCII;

/** How a spreadsheet saves a number of 12 digits or more. Fewer decimals, as in `1.5E+12`, may well be exact. */
const ROUNDED_TO_SIX_DIGITS = /^-?\d[.,]\d{5}E\+1[1-8]$/;

function isBlank(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (!isSpace(bytes[at])) return false;
  return true;
}

/** A comma before any number of last digits but three cannot be grouping thousands, and the first point of `1.234.567` must be. */
function hasDecimalCommas({ bytes, starts, ends }: Column, rowCount: number): boolean {
  for (let row = 0; row < rowCount; row++) {
    if (starts[row] === NULL) continue;
    let at = ends[row] - 1;
    while (at > starts[row] && bytes[at] >= ZERO) at--;
    if (at <= starts[row] || (bytes[at] !== COMMA && bytes[at] !== POINT)) continue;
    if (ends[row] - at === 4 ? at - 4 > starts[row] && bytes[at - 4] === POINT : bytes[at] === COMMA) return true;
  }
  return false;
}

function hasRoundedNumbers({ bytes, starts, ends }: Column, rowCount: number): boolean {
  for (let row = 0; row < rowCount; row++) {
    if (starts[row] === NULL || ends[row] - starts[row] < 3 || bytes[ends[row] - 3] !== PLUS) continue;
    if (ROUNDED_TO_SIX_DIGITS.test(bytes.toString('latin1', starts[row], ends[row]).trim())) return true;
  }
  return false;
}

/** Casts a column of text to `field`'s type. Each cell that does not fit becomes null, and adds a rejection. */
export function castColumn(
  column: Column,
  field: Field,
  rows: RowBatch,
  rules: CastRules,
  rejected: Rejection[],
): Column {
  const { name, type } = field;
  if (type.kind === 'string' || (type.kind === 'binary' && rules.binary === 'raw')) {
    return { name, type, bytes: column.bytes, starts: column.starts, ends: column.ends };
  }
  const { rowCount } = rows;
  const fractional = type.kind === 'double' || type.kind === 'float' || type.kind === 'decimal';
  const hasCommas = fractional && !rules.decimalSeparator && hasDecimalCommas(column, rowCount);
  const isRounded = type.kind === 'long' && !rules.isJson && hasRoundedNumbers(column, rowCount);
  const caster = isNested(type)
    ? nestedCaster(type, rules, column.nestedInstants)
    : scalarCaster(type, rules, hasCommas, isRounded);
  // A JSON number has its own decimal point, whatever the text around it uses.
  const places = rules.decimalSeparator === ',' && holdsNumbers(type) ? column.jsonPlaces : undefined;
  const literalCaster = places ? scalarCaster(type, { ...rules, decimalSeparator: '.' }) : caster;
  const blankIsNull = type.kind !== 'binary';
  const out = new ByteWriter(
    isNested(type) ? cellBytes({ ...rows, columns: [column] }) : rowCount * (type.kind === 'timestamp' ? 26 : 12),
  );
  const starts = new Int32Array(rowCount);
  const ends = new Int32Array(rowCount);
  const epochSeconds = type.kind === 'timestamp' ? new Float64Array(rowCount) : undefined;
  const { bytes } = column;
  for (let row = 0; row < rowCount; row++) {
    const start = column.starts[row];
    const end = column.ends[row];
    starts[row] = NULL;
    if (start === NULL || (blankIsNull && isBlank(bytes, start, end))) continue;
    const at = out.length;
    const reason = (places && places[row] & JSON_LITERAL ? literalCaster : caster).cast(bytes, start, end, out);
    if (reason !== undefined) {
      rejected.push({ record: rows.records[row], column: name, reason: `the value ${reason}` });
      continue;
    }
    starts[row] = at;
    ends[row] = out.length;
    if (epochSeconds) epochSeconds[row] = caster.epochSeconds ?? 0;
  }
  return { name, type, bytes: out.written(), starts, ends, epochSeconds, nestedInstants: caster.nestedInstants };
}
