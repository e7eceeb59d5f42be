// The models set and zset: each row is one member.
import { ASCII, EXACT_DIGITS } from '../../../../columns/ascii.ts';
import { NULL } from '../../../../columns/batch.ts';
import { type Field, typeToDdl } from '../../../../columns/types.ts';
import type { Cells, Constant } from '../../../../encoding/words.ts';
import { invalidSetting } from '../../../../support/problem.ts';
import type { Warn } from '../../../../support/warnings.ts';
import { holdsNumbers, isNumberText } from '../../../../values/number-text.ts';
import { constant } from '../../client/resp-writer.ts';
import { NULL_MEMBER_DELETED, SADD, SREM } from './collections.ts';
import type { EntryWriter } from './entry-writer.ts';
import { type Form, NO_ROW, sameCell } from './form.ts';

const { MINUS, POINT, ZERO, NINE } = ASCII;
const ZADD = constant('ZADD');
const ZREM = constant('ZREM');
const INFINITY = /^([-+]?)inf(inity)?$/i;

function removing(name: Constant, member: number): Form['remove'] {
  return (entry, columns, row, keptRow) => {
    const column = columns[member];
    if (column.starts[row] === NULL) {
      if (keptRow === NO_ROW) entry.refuse(column.name, NULL_MEMBER_DELETED);
    } else if (keptRow === NO_ROW || !sameCell(column, row, column, keptRow)) {
      entry.command(name, 1);
      entry.cell(column, row);
    }
  };
}

function addMember(entry: EntryWriter, column: Cells, row: number): void {
  if (column.starts[row] === NULL) entry.refuse(column.name, 'the member is null');
  else entry.cell(column, row);
}

export function setModel(member: number): Form {
  return {
    put(entry, columns, row) {
      entry.command(SADD, 1);
      addMember(entry, columns[member], row);
    },
    remove: removing(SREM, member),
    hasMembers: true,
  };
}

/** A few digits, with an optional sign and a point between them, which every server reads alike. */
function isPlainNumber(bytes: Buffer, start: number, end: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let points = 0;
  for (let at = first; at < end; at++) {
    if (bytes[at] === POINT && at > first && at < end - 1) points++;
    else if (bytes[at] < ZERO || bytes[at] > NINE) return false;
  }
  return end > first && points <= 1 && end - first - points <= EXACT_DIGITS;
}

function addScore(entry: EntryWriter, column: Cells, row: number, warn: Warn): void {
  const { name, bytes, starts, ends } = column;
  if (starts[row] === NULL) return entry.refuse(name, 'the score is null');
  if (isPlainNumber(bytes, starts[row], ends[row])) return entry.cell(column, row);
  const text = bytes.toString('latin1', starts[row], ends[row]).trim();
  const infinite = INFINITY.exec(text);
  if (infinite) return entry.text(`${infinite[1]}inf`);
  if (!isNumberText(text)) return entry.refuse(name, 'the score is not a number');
  const score = Number(text);
  if (!Number.isFinite(score)) return entry.refuse(name, 'the score is too large for a double');
  if (!Number.isSafeInteger(score) && /^[-+]?\d+$/.test(text) && BigInt(score) !== BigInt(text))
    warn('ScoreRounded', `Some scores in ${JSON.stringify(name)} are above 2^53, and Redis rounds them to doubles`);
  entry.text(String(score));
}

export function zsetModel(member: number, score: number, fields: readonly Field[], warn: Warn): Form {
  const { name, type } = fields[score];
  if (!holdsNumbers(type))
    throw invalidSetting('options.score.column', `"${name}" is of type ${typeToDdl(type)}; it must be a number`);
  return {
    put(entry, columns, row) {
      entry.command(ZADD, 2);
      addScore(entry, columns[score], row, warn);
      addMember(entry, columns[member], row);
    },
    remove: removing(ZREM, member),
    hasMembers: true,
  };
}
