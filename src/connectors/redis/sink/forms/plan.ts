import { type Column, NULL, RowKind } from '../../../../columns/batch.ts';
import type { ColumnEncoder, EncodingFaults } from '../../../../encoding/column-encodings.ts';
import { type Cells, cellsOf, cellsOfAll, type Constant, constantOf } from '../../../../encoding/words.ts';
import type { EncodedRows } from '../../../../engine/contracts/encoded-batch.ts';
import type { SinkPlan, SinkRows } from '../../../../engine/contracts/sink.ts';
import {
  ATOMIC,
  describeEntry,
  EXPIRES_ANY_TYPE,
  HASH_ROW,
  MEMBERS,
  REMOVES,
  REPLACES,
  TTL_MILLISECONDS,
  TTL_SECONDS,
  TTL_TIME,
} from '../entry.ts';
import { constant } from '../../client/resp-writer.ts';
import { EntryWriter } from './entry-writer.ts';
import { DEL, type Form, NO_ROW, sameCell } from './form.ts';
import type { JoinedKey } from './joined-key.ts';
import type { ExpiryReader, RowExpiry } from './row-expiry.ts';
import { type Field, fieldsToDdl } from '../../../../columns/types.ts';

const EXPIRE = constant('EXPIRE');
const PEXPIRE = constant('PEXPIRE');
const PEXPIREAT = constant('PEXPIREAT');
const PERSIST = constant('PERSIST');

/** What a stored form decides about the columns. */
export interface ColumnMapping {
  form: Form;
  prefix: string;
  /** Absent for generated keys, and for joined ones. */
  keyIndex?: number;
  /** Set where the key is made of several columns. */
  joinedKey?: JoinedKey;
  expiry?: RowExpiry;
  /** The columns with which a Spark reader gets the rows back. */
  readerFields?: Field[];
}

export interface RowPolicy {
  ttlMs: number;
  /** A row replaces all that its key held. */
  replace: boolean;
  deleteWholeKey: boolean;
  ignoreDeletes: boolean;
}

function ttlFlag(ttlMs: number): number {
  return ttlMs === 0 ? 0 : ttlMs % 1000 === 0 ? TTL_SECONDS : TTL_MILLISECONDS;
}

/** Applies a form to each row by its kind, and adds what all forms share. */
export class RedisPlan implements SinkPlan {
  readonly readerSchema?: string;
  readonly describe = describeEntry;
  private readonly form: Form;
  private readonly formFlags: number;
  private readonly encoder: ColumnEncoder;
  private faults: EncodingFaults = new Map();
  private readonly prefix: Constant;
  private readonly keyIndex?: number;
  private readonly policy: RowPolicy;
  private readonly server: { maxValueBytes: number };
  private readonly joinedKey?: JoinedKey;
  private readonly expiry?: RowExpiry;
  private readExpiry?: ExpiryReader;

  constructor(mapping: ColumnMapping, encoder: ColumnEncoder, policy: RowPolicy, server: { maxValueBytes: number }) {
    this.encoder = encoder;
    this.server = server;
    this.readerSchema = mapping.readerFields && fieldsToDdl(mapping.readerFields);
    this.form = mapping.form;
    this.formFlags = mapping.form.hasMembers ? MEMBERS : 0;
    this.prefix = constantOf(Buffer.from(mapping.prefix));
    this.keyIndex = mapping.keyIndex;
    this.policy = policy;
    this.joinedKey = mapping.joinedKey;
    this.expiry = mapping.expiry;
  }

  encode(batch: SinkRows, generatedKeys: Column | undefined, into: EncodedRows): void {
    const { rowCount, kinds, records, unchanged } = batch;
    const { rows, faults } = this.encoder.encode(batch);
    this.faults = faults;
    const columns = cellsOfAll(rows.columns);
    const keys =
      this.joinedKey?.join(columns, rowCount) ??
      (this.keyIndex === undefined ? cellsOf(generatedKeys!) : columns[this.keyIndex]);
    this.readExpiry = this.expiry?.read(batch.columns[this.expiry.index], rowCount);
    const entry = new EntryWriter(into, this.prefix, keys, this.server.maxValueBytes);
    entry.open = batch.open;
    entry.places = batch.jsonPlaces && batch.columns.map((column) => batch.jsonPlaces!(column));
    for (let row = 0; row < rowCount; row++) {
      entry.unchanged = unchanged?.get(records[row]);
      const kind = kinds ? kinds[row] : RowKind.insert;
      const removes = kind === RowKind.delete || kind === RowKind.updateBefore;
      if (removes && this.policy.ignoreDeletes) into.filtered++;
      else if (keys.starts[row] === NULL) into.reject(row, keys.name, 'the key is null');
      else if (!removes) this.put(entry, columns, row, NO_ROW);
      else if (generatedKeys) into.reject(row, undefined, 'an update or delete needs options.key.column');
      else if (kind === RowKind.delete) this.remove(entry, columns, row, this.policy.deleteWholeKey);
      else if (row + 1 < rowCount && kinds![row + 1] === RowKind.updateAfter && sameCell(keys, row, keys, row + 1)) {
        // One entry for both halves of an update, so that no reader sees the key between them.
        this.put(entry, columns, row + 1, row);
        if (entry.fault) into.filtered++;
        else into.absorbed++;
        row++;
      } else this.remove(entry, columns, row, false);
    }
  }

  private put(entry: EntryWriter, columns: Cells[], row: number, oldRow: number): void {
    const { form, policy } = this;
    entry.begin(row);
    entry.isUpdate = oldRow !== NO_ROW && !policy.replace;
    if (this.faults.size > 0) entry.fault = this.faults.get(row);
    const own = this.readExpiry?.(row);
    if (typeof own === 'string') entry.refuse(columns[this.expiry!.index].name, own);
    if (own === 0) {
      entry.command(DEL, 0);
      return entry.end(REMOVES);
    }
    const expireAt = typeof own === 'number' && this.expiry!.isAbsolute ? own : 0;
    entry.ttlMs = typeof own !== 'number' ? policy.ttlMs : expireAt > 0 ? 0 : own;
    if (form.setsWholeKey) {
      form.put(entry, columns, row);
      return entry.end(expireAt > 0 ? this.addExpiry(entry, expireAt) & ~EXPIRES_ANY_TYPE : ttlFlag(entry.ttlMs));
    }
    let flags = form.isHashRow ? HASH_ROW : 0;
    if (policy.replace) {
      entry.command(DEL, 0);
      flags |= ATOMIC | REPLACES;
    }
    form.put(entry, columns, row);
    // All its values may be unchanged, and then it has no HSET.
    if (entry.commands === 0) flags = 0;
    if (entry.isUpdate) {
      const before = entry.commands;
      form.remove(entry, columns, oldRow, row);
      if (entry.commands > before) flags = ATOMIC | REMOVES;
    }
    entry.end(flags | this.formFlags | this.addExpiry(entry, expireAt));
  }

  private remove(entry: EntryWriter, columns: Cells[], row: number, wholeKey: boolean): void {
    entry.begin(row);
    if (wholeKey || this.policy.replace) {
      entry.command(DEL, 0);
      return entry.end(REMOVES);
    }
    this.form.remove(entry, columns, row, NO_ROW);
    entry.ttlMs = this.policy.ttlMs;
    entry.end(REMOVES | this.formFlags | (this.form.removalCreatesKey ? this.addExpiry(entry, 0) : 0));
  }

  /** Returns the flags that this adds. */
  private addExpiry(entry: EntryWriter, expireAt: number): number {
    const { ttlMs } = entry;
    const { replace } = this.policy;
    if (expireAt > 0 || ttlMs > 0) {
      const inSeconds = expireAt === 0 && ttlMs % 1000 === 0;
      entry.command(expireAt > 0 ? PEXPIREAT : inSeconds ? EXPIRE : PEXPIRE, 1);
      entry.integer(expireAt || (inSeconds ? ttlMs / 1000 : ttlMs));
    } else if (this.expiry && !replace) {
      // An earlier row of this key may have had a TTL.
      entry.command(PERSIST, 0);
    } else return 0;
    return ATOMIC | (replace ? 0 : EXPIRES_ANY_TYPE) | (expireAt > 0 ? TTL_TIME : ttlFlag(ttlMs));
  }
}
