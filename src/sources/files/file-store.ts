export interface FileEntry {
  /** From the store's root, with `/`. It is part of every generated key. */
  path: string;
  size: number;
  modifiedMs: number;
  /** With size and time, it differs whenever the content may have changed. Only compared within one process. */
  revision: string | number;
}

/** A volume or a bucket, and the files in it that a view's `path` matches. Methods throw `Problem`s. */
export interface FileStore {
  /** Files appear whole, so none needs time to settle. */
  readonly atomic: boolean;
  /** Files have no meaningful times, so a stream takes them by name. */
  readonly timeless?: boolean;
  /** How often a stream lists it, where that is not free. */
  readonly pollMs?: number;
  /** A revision changes only with the content, so it is a better witness than the time, and gives a fingerprint for free. */
  readonly exactRevisions?: boolean;
  /** The matching files, and the folder below which `key=value` names are columns (empty, or ending in `/`). */
  list(signal: AbortSignal): Promise<{ base: string; files: FileEntry[] }>;
  /** Whether a file of this name is in the folder that `path` names, or above its first wildcard. */
  hasMarker(name: string): Promise<boolean>;
  /** Nothing if it is gone. */
  stat(path: string): Promise<FileEntry | undefined>;
  /** The bytes from `offset` to the entry's size, in chunks of about `SEGMENT_BYTES`. */
  read(entry: FileEntry, offset: number): AsyncIterable<Buffer>;
  /** Tells this content from any other. Part of every generated key: never change it. */
  fingerprint(entry: FileEntry, signal: AbortSignal): Promise<string>;
  /** Makes the file readable at `localPath`, for DuckDB. */
  placeAt(entry: FileEntry, localPath: string): Promise<void>;
}
