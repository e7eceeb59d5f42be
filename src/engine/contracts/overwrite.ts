import type { EncodedBatch, EncodedRows } from './encoded-batch.ts';

export interface OverwritePolicy {
  allowEmpty: boolean;
  maxDeletePercent?: number;
  entries: OverwriteEntries;
}

/** What an entry does to its key. `add` gives a member to a collection. These numbers are stored in versions. */
export const Effect = { replace: 1, remove: 2, add: 3 } as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

/** The reason with which a store refuses an entry that needs its key to exist. */
export const KEY_MISSING = 'its key is missing';

/**
 * Reads a sink's entries, and makes others from them. Pure. It must go by an entry alone, and not by the writer's
 * settings, since a rollback sends entries that were made under earlier ones.
 */
export interface OverwriteEntries {
  effectOf(batch: EncodedBatch, index: number): Effect;
  /** Adds an entry that only restarts this one's TTL, and needs its key to exist. False if there is none to restart. */
  encodeRenewal(batch: EncodedBatch, index: number, into: EncodedRows): boolean;
  /** Each call gives temporary keys of other names. */
  startStaging(): Staging;
  isStagingKey: (bytes: Buffer, start: number, end: number) => boolean;
}

/**
 * Replaces a collection in one step: at once, or by filling a temporary key and publishing that. `indexes` are `add`
 * entries of one key. Each call adds one entry. The key's last row decides its TTL.
 */
export interface Staging {
  encodeWhole(batch: EncodedBatch, indexes: number[], into: EncodedRows): void;
  /** All but the first part need the temporary key to exist. */
  encodePart(batch: EncodedBatch, indexes: number[], isFirst: boolean, into: EncodedRows): void;
  /** Needs the temporary key to exist. */
  encodePublication(batch: EncodedBatch, lastIndex: number, into: EncodedRows): void;
}
