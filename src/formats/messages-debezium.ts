import { ASCII } from '../columns/ascii.ts';
import { RowKind } from '../columns/batch.ts';
import { FAILED, type JsonScanner } from './json-scanner.ts';

const { COMMA, OPEN_BRACE, CLOSE_BRACE } = ASCII;

export interface Span {
  start: number;
  end: number;
}

/** The rows of one change event, or what is wrong with it. */
export type Change = { row: Span; kind: number }[] | string;

type Members = Map<string, Span>;

/** Where each value of a JSON object lies, or what is wrong with it. */
function membersOf(scanner: JsonScanner, { start, end }: Span): Members | string {
  const members: Members = new Map();
  scanner.limit = end;
  let at = scanner.skipSpace(start);
  if (scanner.peek(at) !== OPEN_BRACE) return 'is not a JSON object';
  for (at = scanner.skipSpace(at + 1); members.size > 0 || scanner.peek(at) !== CLOSE_BRACE;) {
    const valueStart = scanner.skipKey(at);
    if (valueStart === FAILED) return scanner.failure;
    const key = scanner.bytes.toString('latin1', at + 1, scanner.keyEnd);
    if ((at = scanner.skipValue(valueStart, 1)) === FAILED) return scanner.failure;
    members.set(key, { start: valueStart, end: at });
    at = scanner.skipSpace(at);
    if (scanner.peek(at) === CLOSE_BRACE) break;
    if (scanner.peek(at) !== COMMA) return at < end ? 'a comma or } was expected' : 'the JSON is cut short';
    at = scanner.skipSpace(at + 1);
  }
  return scanner.skipSpace(at + 1) < end ? 'text follows the JSON object' : members;
}

/** Kafka Connect wraps a value as `{schema, payload}` unless told not to. */
function wrapped(members: Members): Span | undefined {
  return members.size === 2 && members.has('schema') ? members.get('payload') : undefined;
}

/** The JSON object in these bytes, less Kafka Connect's wrapping; or nothing if they hold none. */
export function payloadOf(scanner: JsonScanner, start: number, end: number): Span | undefined {
  const members = membersOf(scanner, { start, end });
  if (typeof members === 'string') return undefined;
  const payload = wrapped(members) ?? { start, end };
  return scanner.peek(scanner.skipSpace(payload.start)) === OPEN_BRACE ? payload : undefined;
}

export function readChange(scanner: JsonScanner, start: number, end: number): Change {
  const textOf = (span?: Span): string | undefined => span && scanner.bytes.toString('latin1', span.start, span.end);
  const outer = membersOf(scanner, { start, end });
  if (typeof outer === 'string') return outer;
  const payload = wrapped(outer);
  // Older converters write a tombstone so.
  if (payload && payload.end - payload.start === 4 && textOf(payload) === 'null') return [];
  const event = payload ? membersOf(scanner, payload) : outer;
  if (typeof event === 'string') return event;

  const [before, after] = [event.get('before'), event.get('after')].map((span) =>
    span && scanner.bytes[span.start] === OPEN_BRACE ? span : undefined,
  );
  switch (textOf(event.get('op'))) {
    case '"c"':
    case '"r"':
      return after ? [{ row: after, kind: RowKind.insert }] : 'is an insert with no object in "after"';
    case '"u"': {
      if (!after) return 'is an update with no object in "after"';
      const newRow = { row: after, kind: RowKind.updateAfter };
      // PostgreSQL gives no old row unless the table has REPLICA IDENTITY FULL.
      return before ? [{ row: before, kind: RowKind.updateBefore }, newRow] : [newRow];
    }
    case '"d"':
      return before ? [{ row: before, kind: RowKind.delete }] : 'is a delete with no object in "before"';
    case '"m"':
      return [];
    case '"t"':
      return 'truncates the table, which names no row to delete';
    default:
      return 'is not a Debezium change event: its "op" is not c, r, u or d';
  }
}
