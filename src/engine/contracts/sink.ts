import type { Column, RowBatch } from '../../columns/batch.ts';
import type { Field } from '../../columns/types.ts';
import type { Problem } from '../../support/problem.ts';
import type { EncodedBatch, EncodedRows } from './encoded-batch.ts';
import type { StoreReader } from './read-back.ts';
import type { OverwritePolicy } from './overwrite.ts';

/** A column that a setting names. The view finds it, or refuses with the setting's name. */
export interface NeededColumn {
  name: string;
  setting: string;
  /** Set where the stored key is made from this column. */
  isKey?: boolean;
  /** The columns that are needed in its place, where the view has none of this name. */
  parts?: readonly string[];
}

/** The names of all the columns that settings may mean. */
export function neededNames(columns: readonly NeededColumn[]): string[] {
  return columns.flatMap(({ name, parts = [] }) => [name, ...parts]);
}

/** How a store's form bears on change events, whose rows may lack values. Columns go by name. */
export interface ChangeRules {
  /** The columns that make the key. */
  key: readonly string[];
  /** The others that a delete needs to find what it removes, such as a set's members. */
  members: readonly string[];
  /** The column that dates a write or a delete. */
  timestamp?: string;
  /** The columns that a write can leave as they are stored. */
  keepable: readonly string[];
  /** The columns that a write cannot do without, and the setting that makes it so. */
  rewritten?: { columns: readonly string[]; by: string };
  /** Unset where deletes are ignored or refused. */
  takesDeletes: boolean;
}

/** Where the columns are whichever JSON keys a batch happens to have, this tells which of them are a row's own. */
export interface OpenColumns {
  /** Whether the row's record is known to list every column of its table. */
  listsAll(row: number): boolean;
  has(row: number, column: number): boolean;
}

/** The rows that a view gives a sink. */
export interface SinkRows extends RowBatch {
  /** By record, the columns whose null in the new row means that the stored value stays. */
  unchanged?: ReadonlyMap<number, ReadonlySet<number>>;
  open?: OpenColumns;
  /** For JSON with no schema: where a column's cells stood in their records, as `JsonObjectWriter` takes it. */
  jsonPlaces?(column: Column): Int32Array | undefined;
}

/**
 * A store. It plans (pure: all that `preview` needs) and connects. Casts, generated keys, retries, bad rows, counts,
 * pacing, and an overwrite's spool and sweep are the engine's.
 */
export interface Sink {
  /** Each batch has a column of exactly this name for each of these, or for each of its parts. */
  readonly neededColumns: readonly NeededColumn[];
  /** Set where the engine must make keys: 32 hex digits, or a UUID's 36 characters. */
  readonly generatedKeys?: 'hex' | 'uuid';
  /** Set where the stored form goes by the columns' order, not by their names. */
  readonly positional?: boolean;
  /** Set where the stored form needs `SinkRows.jsonPlaces`. */
  readonly storesJson?: boolean;
  /** Set for an overwrite. Its connections must offer `table`. */
  readonly overwrite?: OverwritePolicy;
  /** Retries in a row without progress after which the run fails. No limit by default. */
  readonly maxRetries?: number;
  /** Why the stored form cannot be compared with rows, if it cannot. */
  readonly incomparable?: string;
  /** Set for a writer with a trigger, where the store's loss of its data can be noticed. */
  readonly lossProbes?: LossProbes;
  /** For a view that has these columns. */
  readonly changeRules?: (columns: readonly string[]) => ChangeRules;
  /** Called again whenever the columns change. Throws an `invalid` problem for columns that it cannot store. */
  plan(fields: readonly Field[]): SinkPlan;
  /** In place of `plan`, for a kept version: the `readerSchema` that its rows were encoded with. */
  expectReaderSchema?(ddl: string): void;
  /**
   * Checks all that can be checked before a write. Throws a `Problem`, and then leaves nothing open. With `readOnly`,
   * it creates nothing and needs no right to write.
   */
  connect(signal: AbortSignal, holdLease: HoldLease, options?: { readOnly: boolean }): Promise<SinkConnection>;
}

/**
 * Waits until this worker is known to be the only one that sends, and throws once it has been replaced. A connection
 * awaits it last before each change that it sends, since the worker may have been frozen during any wait before that.
 */
export type HoldLease = () => Promise<void>;

/** A few of the keys that were written, which the checkpoint keeps. */
export interface LossProbes {
  /** Whether a loss starts a reload. */
  readonly reloads: boolean;
  restore(saved: string): void;
  save(): string | undefined;
}

export interface StoreHealth {
  /** What shows that the store has lost its data. It names no key. */
  loss?: string;
  /** How many keys the store has evicted since the run first connected, whoever wrote them. */
  evictedKeys: number;
}

export interface SinkPlan {
  /** Each row ends up encoded, or counted in `into` as rejected, absorbed or filtered. Order is kept. */
  encode(batch: SinkRows, generatedKeys: Column | undefined, into: EncodedRows): void;
  /** The commands or puts of one encoded row, a line each, for people. */
  describe(batch: EncodedBatch, index: number): string[];
  /** The Spark DDL with which a reader gets the rows back; shown in status. */
  readonly readerSchema?: string;
}

export interface WriteResult {
  /** Rows that the store will never take, by their index in the batch. */
  rejected: { index: number; column?: string; reason: string }[];
  /**
   * Rows to send again on this connection after a wait, ascending. To keep order, a row that is listed brings along
   * every later row of its key, even one that was stored.
   */
  retry?: { indexes: ArrayLike<number>; cause: Problem };
}

export interface SinkConnection {
  /**
   * Stores the rows, in order for each key. Every row that the result does not name has been acknowledged.
   * The engine makes one call at a time, and encodes the next batch meanwhile; the call may use any parallelism
   * inside. It must end in bounded time, and keep no reference to the batch, whose memory is used again.
   * If it throws a retryable `Problem`, the engine closes this connection and sends the whole batch on a new one.
   */
  write(batch: EncodedBatch): Promise<WriteResult>;
  readonly table?: SweepableTable;
  /** For `diff` and `verify`. */
  readonly reader?: StoreReader;
  /** Looks up the sink's `lossProbes`, and counts evictions. What it may not ask, it leaves out. */
  checkHealth?(): Promise<StoreHealth>;
  /** Never throws. */
  close(): Promise<void>;
}

/** Key `index` is `bytes[starts[index]..ends[index]]`. */
export interface KeyPage {
  bytes: Buffer;
  starts: Uint32Array;
  ends: Uint32Array;
}

/** What an overwrite needs to remove the keys that it did not write. After a retryable problem the sweep starts over. */
export interface SweepableTable {
  /** Every key that the writer owns. Repeats are fine. */
  scanKeys(): AsyncIterable<KeyPage>;
  /** Keys are latin1 text, a character for each byte. */
  removeKeys(keys: string[]): Promise<void>;
  /** Whether all of them exist. True where the store will not say. */
  hasKeys(keys: string[]): Promise<boolean>;
  /** Changes whenever the store may have gone back in time, as after a restart or a failover. Nothing if it is hidden. */
  identify(): Promise<string | undefined>;
}
