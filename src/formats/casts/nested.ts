import { ASCII } from '../../columns/ascii.ts';
import { ByteWriter } from '../../columns/bytes.ts';
import { type ColumnType, type Field, typeToDdl } from '../../columns/types.ts';
import { decodeJsonString, FAILED, JsonScanner } from '../json-scanner.ts';
import { type Caster, type CastRules, Misfit, writeOrExplain } from './caster.ts';
import { scalarCaster } from './scalars.ts';

const { SPACE, QUOTE, COMMA, COLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, LOWER_N, OPEN_BRACE, CLOSE_BRACE } = ASCII;

/** Gives the stored JSON for the checked value at `start..end`. */
type Rewriter = (scanner: JsonScanner, start: number, end: number) => string;

const QUOTED_KINDS = new Set(['string', 'date', 'timestamp', 'binary']);

function* members(
  scanner: JsonScanner,
  start: number,
  type: ColumnType,
): Generator<{ key: string; start: number; end: number }> {
  const keyed = type.kind !== 'array';
  if (scanner.peek(start) !== (keyed ? OPEN_BRACE : OPEN_BRACKET)) throw new Misfit(`does not fit ${typeToDdl(type)}`);
  for (let at = scanner.skipSpace(start + 1); scanner.peek(at) !== (keyed ? CLOSE_BRACE : CLOSE_BRACKET);) {
    const valueStart = keyed ? scanner.skipKey(at) : at;
    const key = keyed ? decodeJsonString(scanner.bytes, at + 1, scanner.keyEnd) : '';
    const end = scanner.skipValue(valueStart, 0);
    yield { key, start: valueStart, end };
    at = scanner.skipSpace(end);
    if (scanner.peek(at) === COMMA) at = scanner.skipSpace(at + 1);
  }
}

/** Casts text to a scalar type's stored text, with bytes as base64. */
function scalarText(type: ColumnType, rules: CastRules): (text: string) => string {
  if (type.kind === 'string') return (text) => text;
  const caster = scalarCaster(type, { ...rules, binary: rules.binary === 'raw' ? 'base64' : rules.binary });
  const out = new ByteWriter(64);
  return (text) => {
    const bytes = Buffer.from(text);
    out.length = 0;
    const reason = caster.cast(bytes, 0, bytes.length, out);
    if (reason !== undefined) throw new Misfit(`has a part that ${reason}`);
    return out.written().toString(type.kind === 'binary' ? 'base64' : 'utf8');
  };
}

function scalarRewriter(type: ColumnType, rules: CastRules): Rewriter {
  const fromString = scalarText(type, rules);
  // A JSON number has its own decimal point, whatever the text around it uses.
  const fromLiteral = scalarText(type, { ...rules, decimalSeparator: '.' });
  return ({ bytes }, start, end) => {
    const stored =
      bytes[start] === QUOTE
        ? fromString(decodeJsonString(bytes, start + 1, end - 1))
        : fromLiteral(bytes.toString('utf8', start, end));
    return QUOTED_KINDS.has(type.kind) || /NaN|Infinity/.test(stored) ? JSON.stringify(stored) : stored;
  };
}

function structRewriter(type: ColumnType, fields: Field[], rules: CastRules): Rewriter {
  const rewriters = fields.map((field) => rewriter(field.type, rules));
  return (scanner, start) => {
    const given = [...members(scanner, start, type)];
    const parts = fields.map(({ name }, index) => {
      const member =
        given.find(({ key }) => key === name) ?? given.find(({ key }) => key.toLowerCase() === name.toLowerCase());
      return `${JSON.stringify(name)}:${member ? rewriters[index](scanner, member.start, member.end) : 'null'}`;
    });
    return `{${parts.join(',')}}`;
  };
}

function collectionRewriter(
  type: ColumnType,
  keyType: ColumnType | undefined,
  valueType: ColumnType,
  rules: CastRules,
): Rewriter {
  const castKey = keyType && scalarText(keyType, rules);
  const value = rewriter(valueType, rules);
  return (scanner, start) => {
    const parts: string[] = [];
    for (const member of members(scanner, start, type)) {
      parts.push((castKey ? `${JSON.stringify(castKey(member.key))}:` : '') + value(scanner, member.start, member.end));
    }
    return castKey ? `{${parts.join(',')}}` : `[${parts.join(',')}]`;
  };
}

function rewriter(type: ColumnType, rules: CastRules): Rewriter {
  let rewrite: Rewriter;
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
export function nestedCaster(type: ColumnType, rules: CastRules): Caster {
  const rewrite = rewriter(type, rules);
  const ofStrings = /^(array<string>|map<string,string>)$/.test(typeToDdl(type));
  return {
    cast(bytes, start, end, out) {
      if (ofStrings && isStoredStrings(bytes, start, end, type.kind === 'map'))
        return void out.append(bytes, start, end);
      const scanner = new JsonScanner(bytes);
      scanner.limit = end;
      const first = scanner.skipSpace(start);
      const last = scanner.skipValue(first, 0);
      if (last === FAILED) return `is not JSON: ${scanner.failure}`;
      if (scanner.skipSpace(last) < end) return 'has text after its JSON';
      return writeOrExplain(out, () => rewrite(scanner, first, last));
    },
  };
}
