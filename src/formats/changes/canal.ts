// Canal's flat messages, which InLong, TiCDC and Flink write too.
import { ASCII } from '../../columns/ascii.ts';
import { RowKind } from '../../columns/batch.ts';
import type { ByteWriter } from '../../columns/bytes.ts';
import type { Warn } from '../../support/warnings.ts';
import { decodeJsonString, type JsonScanner } from '../../values/json-scanner.ts';
import { plainName } from './change-event.ts';
import { checkedMembersOf, elementsOf, type Members, membersOf, type Span, textOf } from './json-spans.ts';

const { QUOTE, OPEN_BRACE, OPEN_BRACKET } = ASCII;

/** `INIT` is a row of a snapshot. */
const KINDS = new Map<string | undefined, number>([
  ['INSERT', RowKind.insert],
  ['INIT', RowKind.insert],
  ['UPDATE', RowKind.updateAfter],
  ['DELETE', RowKind.delete],
]);
/** They change no row, and not every writer marks them with `isDdl`. */
const NO_ROWS = new Set<string | undefined>(['CREATE', 'ALTER', 'QUERY', 'TIDB_WATERMARK']);

export interface CanalEvent {
  rows: { row: Span; kind: number }[];
  primaryKey?: readonly string[];
}

export interface CanalSettings {
  includeDatabase?: string;
  includeTable?: string;
}

interface TableName {
  database?: string;
  table?: string;
}

/** By a source's settings, since a reader lasts for only one segment. */
const firstTables = new WeakMap<CanalSettings, TableName>();

/** Reads events of any number of rows. An update's `old` has only what changed, so each row is written out whole. */
export class CanalReader {
  private readonly scanner: JsonScanner;
  private readonly out: ByteWriter;
  private readonly warn: Warn;
  private readonly databases: RegExp | undefined;
  private readonly tables: RegExp | undefined;
  private readonly settings: CanalSettings;

  constructor(scanner: JsonScanner, out: ByteWriter, settings: CanalSettings, warn: Warn) {
    const { includeDatabase, includeTable } = (this.settings = settings);
    this.scanner = scanner;
    this.out = out;
    this.warn = warn;
    [this.databases, this.tables] = [includeDatabase, includeTable].map((pattern) =>
      pattern === undefined ? undefined : new RegExp(`^(?:${pattern})$`, 'u'),
    );
  }

  /** An event whose rows lie in `out`, or what is wrong with it. */
  read(message: Span): CanalEvent | string {
    const event = membersOf(this.scanner, message);
    if (typeof event === 'string') return event;
    const [database, table, type] = ['database', 'table', 'type'].map((name) => this.stringAt(event.get(name)));
    const isLeftOut = (pattern: RegExp | undefined, name = ''): boolean => pattern?.test(name) === false;
    if (type !== undefined && (isLeftOut(this.databases, database) || isLeftOut(this.tables, table)))
      return { rows: [] };
    if (type === 'TRUNCATE') return 'truncates the table, which names no row to delete';
    const isDdl = event.get('isDdl');
    if (NO_ROWS.has(type) || (isDdl && textOf(this.scanner, isDdl) === 'true')) return { rows: [] };
    const kind = KINDS.get(type);
    if (kind === undefined) return 'is not a Canal change event: its "type" is not INSERT, UPDATE or DELETE';
    this.warnOfOtherTable({ database, table });
    const data = this.objectsAt(event.get('data'));
    if (!data) return 'has no array of objects in "data"';
    if (kind === RowKind.insert) return { rows: data.map((row) => ({ row: this.copy(row), kind })) };
    const primaryKey = this.elementsAt(event.get('pkNames'))?.map((name) => plainName(this.stringAt(name) ?? ''));
    if (kind === RowKind.delete) return { rows: data.map((row) => ({ row: this.copy(row), kind })), primaryKey };
    const old = this.objectsAt(event.get('old'));
    if (old?.length !== data.length) return 'is an update whose "old" does not have an object for each one in "data"';
    const rows = data.flatMap((row, index) => [
      { row: this.merge(row, old[index]), kind: RowKind.updateBefore },
      { row: this.copy(row), kind },
    ]);
    return { rows, primaryKey };
  }

  private warnOfOtherTable(name: TableName): void {
    const first = firstTables.get(this.settings) ?? name;
    firstTables.set(this.settings, first);
    // A pattern for the table may be meant to take in its shards, in any database.
    if (!this.tables && (name.table !== first.table || (!this.databases && name.database !== first.database)))
      this.warn(
        'SeveralTables',
        'The change events are of several tables, and all are stored. To choose, set includeTable and includeDatabase',
      );
  }

  private stringAt(span: Span | undefined): string | undefined {
    const { bytes } = this.scanner;
    return span && bytes[span.start] === QUOTE ? decodeJsonString(bytes, span.start + 1, span.end - 1) : undefined;
  }

  private elementsAt(span: Span | undefined): Span[] | undefined {
    return span && this.scanner.bytes[span.start] === OPEN_BRACKET ? elementsOf(this.scanner, span) : undefined;
  }

  private objectsAt(span: Span | undefined): Span[] | undefined {
    const elements = this.elementsAt(span);
    return elements?.every(({ start }) => this.scanner.bytes[start] === OPEN_BRACE) ? elements : undefined;
  }

  private copy({ start, end }: Span): Span {
    this.out.append(this.scanner.bytes, start, end);
    return { start: this.out.length - (end - start), end: this.out.length };
  }

  private merge(row: Span, changes: Span): Span {
    const { out, scanner } = this;
    const start = out.length;
    const members: Members = new Map([...checkedMembersOf(scanner, row), ...checkedMembersOf(scanner, changes)]);
    out.text('{');
    for (const [name, value] of members) {
      out.text(`${out.length > start + 1 ? ',' : ''}${JSON.stringify(name)}:`);
      this.copy(value);
    }
    out.text('}');
    return { start, end: out.length };
  }
}
