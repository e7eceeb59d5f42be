import type { StorageLocation } from '../api/storage/index.ts';
import type { ConnectorContext } from '../engine/contracts/connector-context.ts';
import type { TableFolder } from './table-folders.ts';

export interface FileEntry {
  /** From the store's root, with `/`. It is part of every generated key. */
  path: string;
  size: number;
  modifiedMs: number;
  /** With size and time, it differs whenever the content may have changed. Only compared within one process. */
  revision: string | number;
}

export interface Listing {
  /** The folder below which `key=value` names are columns: empty, or ending in `/`. */
  base: string;
  files: FileEntry[];
  /** What was left out for its name, and may be data. A folder ends in `/`. */
  ignored: string[];
  /** The tables whose logs were met on the way. */
  tables: TableFolder[];
}

/** A volume or a bucket, and the files in it that a view's `path` matches. Methods throw `Problem`s. */
export interface FileStore {
  /** Files appear whole, so none needs time to settle. */
  readonly atomic: boolean;
  /** Files have no meaningful times, so a stream takes them by name. */
  readonly lacksModifiedTimes?: boolean;
  /** How often a stream lists it, where that is not free. */
  readonly pollMs?: number;
  /** A revision changes whenever the content does: compare it instead of mtime, and fingerprint by it. */
  readonly exactRevisions?: boolean;
  /** The matching files. One that matches and cannot be listed is a `Problem`. */
  list(signal: AbortSignal): Promise<Listing>;
  /** The table that this folder is, or lies in. What may not be looked at is taken to hold none. */
  tableAround(folder: string, signal: AbortSignal): Promise<TableFolder | undefined>;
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

/** Writes a file into one folder. The file is durable once the promise resolves. */
export type FolderWriter = (name: string, content: Buffer) => Promise<void>;

/** What the `index.ts` of a remote store's folder exports. */
export interface RemoteStore {
  createFileStore(location: StorageLocation, runtime: ConnectorContext): FileStore;
  createFolderWriter(location: StorageLocation, runtime: ConnectorContext): FolderWriter;
}
