import { ASCII } from '../../columns/ascii.ts';
import { ByteWriter } from '../../columns/bytes.ts';
import { type ColumnType, type Field, typeToDdl } from '../../columns/types.ts';
import { decodeJsonString, FAILED, JsonScanner } from '../json-scanner.ts';
import { type Caster, type CastRules, CastError, writeOrExplain } from './caster.ts';
import { scalarCaster } from './scalars.ts';

const { SPACE, QUOTE, COMMA, COLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, LOWER_N, OPEN_BRACE, CLOSE_BRACE } = ASCII;

/** Gives the stored JSON for the checked value at `start..end`. */
type JsonRewriter = (scanner: JsonScanner, start: number, end: number) => string;

interface NestedRules extends CastRules {
  /** The instants of the input's timestamps, where it is a typed column. */
  given?: ReadonlyMap<number, number>;
  /** Collects the instants of a cell's timestamps, each of which then has `INSTANT_MARK` before its text. */
  instants?: number[];
}

/** JSON never holds it unescaped. */
const INSTANT_MARK = '\0';

const QUOTED_KINDS = new Set(['date', 'timestamp', 'timestamp_ntz', 'binary']);

function* members(
  scanner: JsonScanner,
  start: number,
  type: ColumnType,
): Generator<{ key: string; keyStart: number; start: number; end: number }> {
  const keyed = type.kind !== 'array';
  if (scanner.peek(start) !== (keyed ? OPEN_BRACE : OPEN_BRACKET))
    throw new CastError(`does not fit ${typeToDdl(type)}`);
  for (let at = scanner.skipSpace(start + 1); scanner.peek(at) !== (keyed ? CLOSE_BRACE : CLOSE_BRACKET);) {
    const valueStart = keyed ? scanner.skipKey(at) : at;
    const key = keyed ? decodeJsonString(scanner.bytes, at + 1, scanner.keyEnd) : '';
    const end = scanner.skipValue(valueStart, 0);
    yield { key, keyStart: at, start: valueStart, end };
    at = scanner.skipSpace(end);
    if (scanner.peek(at) === COMMA) at = scanner.skipSpace(at + 1);
  }
}

/** Casts the text of the JSON value at `start` to a scalar type's stored JSON, with bytes as base64. */
function scalarJson(type: ColumnType, rules: NestedRules, isKey = false): (text: string, start: number) => string {
  if (type.kind === 'string') return (text) => JSON.stringify(text);
  const caster = scalarCaster(type, { ...rules, binary: 'base64' });
  const out = new ByteWriter(64);
  return (text, start) => {
    const bytes = Buffer.from(text);
    out.length = 0;
    const reason = caster.cast(bytes, 0, bytes.length, out);
    if (reason !== undefined) throw new CastError(`has a part that ${reason}`);
    const stored = out.written().toString(type.kind === 'binary' ? 'base64' : 'utf8');
    if (rules.instants && caster.epochSeconds !== undefined) {
      rules.instants.push(rules.given?.get(start + 1) ?? caster.epochSeconds);
      return `"${INSTANT_MARK}${stored}"`;
    }
    return isKey || QUOTED_KINDS.has(type.kind) || /NaN|Infinity/.test(stored) ? JSON.stringify(stored) : stored;
  };
}

function scalarRewriter(type: ColumnType, rules: NestedRules): JsonRewriter {
  const fromString = scalarJson(type, rules);
  // A JSON number has its own decimal point, whatever the text around it uses.
  const fromLiteral = scalarJson(type, { ...rules, decimalSeparator: '.' });
  return ({ bytes }, start, end) =>
    bytes[start] === QUOTE
      ? fromString(decodeJsonString(bytes, start + 1, end - 1), start)
      : fromLiteral(bytes.toString('utf8', start, end), start);
}

function structRewriter(type: ColumnType, fields: Field[], rules: NestedRules): JsonRewriter {
  const rewriters = fields.map((field) => rewriter(field.type, rules));
  return (scanner, start) => {
    const given = [...members(scanner, start, type)];
    const parts = fields.map(({ name }, index) => {
      const alike = given.filter(({ key }) => key.toLowerCase() === name.toLowerCase());
      const member = alike.find(({ key }) => key === name) ?? alike.at(0);
      if (member?.key !== name && new Set(alike.map(({ key }) => key)).size > 1)
        throw new CastError(`has several keys that differ from ${JSON.stringify(name)} only in letter case`);
      return `${JSON.stringify(name)}:${member ? rewriters[index](scanner, member.start, member.end) : 'null'}`;
    });
    return `{${parts.join(',')}}`;
  };
}

function collectionRewriter(
  type: ColumnType,
  keyType: ColumnType | undefined,
  valueType: ColumnType,
  rules: NestedRules,
): JsonRewriter {
  const castKey = keyType && scalarJson(keyType, rules, true);
  const value = rewriter(valueType, rules);
  return (scanner, start) => {
    const parts: string[] = [];
    for (const member of members(scanner, start, type)) {
      parts.push(
        (castKey ? `${castKey(member.key, member.keyStart)}:` : '') + value(scanner, member.start, member.end),
      );
    }
    return castKey ? `{${parts.join(',')}}` : `[${parts.join(',')}]`;
  };
}

function rewriter(type: ColumnType, rules: NestedRules): JsonRewriter {
  let rewrite: JsonRewriter;
  if (type.kind === 'struct') rewrite = structRewriter(type, type.fields, rules);
  else if (type.kind === 'array') rewrite = collectionRewriter(type, undefined, type.element, rules);
  else if (type.kind === 'map') rewrite = collectionRewriter(type, type.key, type.value, rules);
  else rewrite = scalarRewriter(type, rules);
  return (scanner, start, end) => (scanner.peek(start) === LOWER_N ? 'null' : rewrite(scanner, start, end));
}

/** Whether this is a compact array or map of strings with no escapes, which is its own stored form. */
function isStoredStrings(bytes: Buffer, start: number, end: number, keyed: boolean): boolean {
  if (bytes[start] !== (keyed ? OPEN_BRACE : OPEN_BRACKET)) return false;
  for (let at = start + 1, isKey = keyed; bytes[at] === QUOTE; isKey = keyed && !isKey) {
    for (at++; at < end && bytes[at] !== QUOTE; at++) if (bytes[at] < SPACE || bytes[at] === BACKSLASH) return false;
    at += 2;
    if (at >= end) return at === end && !isKey && bytes[end - 1] === (keyed ? CLOSE_BRACE : CLOSE_BRACKET);
    if (bytes[at - 1] !== (isKey ? COLON : COMMA)) return false;
  }
  return false;
}

/** Casts JSON text to compact JSON in which every value has its declared type's stored form. */
export function nestedCaster(type: ColumnType, rules: CastRules, given?: ReadonlyMap<number, number>): Caster {
  const keepsInstants = rules.zone.name !== 'UTC' && typeToDdl(type).includes('timestamp');
  const nestedInstants = keepsInstants ? new Map<number, number>() : undefined;
  const instants: number[] = [];
  const rewrite = rewriter(type, { ...rules, given, instants: nestedInstants && instants });
  const ofStrings = /^(array<string>|map<string,string>)$/.test(typeToDdl(type));
  return {
    nestedInstants,
    cast(bytes, start, end, out) {
      if (ofStrings && isStoredStrings(bytes, start, end, type.kind === 'map'))
        return void out.append(bytes, start, end);
      const scanner = new JsonScanner(bytes);
      scanner.limit = end;
      const first = scanner.skipSpace(start);
      const last = scanner.skipValue(first, 0);
      if (last === FAILED) return `is not JSON: ${scanner.failure}`;
      if (scanner.skipSpace(last) < end) return 'has text after its JSON';
      return writeOrExplain(out, () => {
        instants.length = 0;
        const json = rewrite(scanner, first, last);
        if (!nestedInstants) return json;
        const parts = json.split(INSTANT_MARK);
        let offset = out.length;
        instants.forEach((seconds, index) => nestedInstants.set((offset += Buffer.byteLength(parts[index])), seconds));
        return parts.join('');
      });
    },
  };
}
