import { createHash } from 'node:crypto';
import {
  closeSync,
  createReadStream,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { symlink } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { SEGMENT_BYTES } from '../../engine/source.ts';
import { isInside, resolveIn, type Root } from '../../support/paths.ts';
import { codeOf, messageOf, Problem } from '../../support/problem.ts';
import { type Glob, isIgnored, parseGlob } from './file-names.ts';
import type { FileEntry, FileStore } from './file-store.ts';

/** Synchronous calls list a folder five times faster, so they are used, with a breath in between. */
const ENTRIES_BETWEEN_YIELDS = 2000;
const SMALL_FILE_BYTES = 1 << 16;

function entryOf(path: string, { size, mtimeMs, ctimeMs }: Stats): FileEntry {
  return { path, size, modifiedMs: mtimeMs, revision: ctimeMs };
}

function unreadable(path: string, error: unknown): Problem {
  if (error instanceof Problem) return error;
  const cause = codeOf(error) === 'EACCES' ? 'permission denied' : (codeOf(error) ?? messageOf(error));
  // One that was removed since the listing is not in the next.
  return new Problem(
    codeOf(error) === 'ENOENT' ? 'transient' : 'blocked',
    'InputUnreadable',
    `${path || '.'} cannot be read: ${cause}`,
  );
}

/** Files in a folder: a claim, a ConfigMap, or the user's own disk. */
export class VolumeStore implements FileStore {
  readonly atomic: boolean;
  readonly timeless: boolean;
  private readonly root: Root;
  private readonly path: string;
  private hashBuffer: Buffer | undefined;

  constructor(root: Root, path: string, isConfigMap: boolean) {
    this.root = root;
    this.path = posix.normalize(root.confined ? path.replace(/^\/+/, '') || '.' : path);
    this.atomic = this.timeless = isConfigMap;
  }

  async list(signal: AbortSignal): Promise<{ base: string; files: FileEntry[] }> {
    const { base, glob, file } = this.interpret();
    if (file) return { base, files: [file] };
    if (!this.statOf(base)?.isDirectory()) {
      throw new Problem('blocked', 'InputMissing', `files.path: ${glob?.base ?? this.path} does not exist`);
    }
    const files: FileEntry[] = [];
    await this.walk({ base, glob, files, signal }, '', []);
    return { base, files };
  }

  hasMarker(name: string): Promise<boolean> {
    return Promise.resolve(this.statOf(this.interpret().base + name) !== undefined);
  }

  stat(path: string): Promise<FileEntry | undefined> {
    const stats = this.statOf(path);
    return Promise.resolve(stats && entryOf(path, stats));
  }

  async *read(entry: FileEntry, offset: number): AsyncGenerator<Buffer> {
    if (offset >= entry.size) return;
    try {
      const location = this.locate(entry.path);
      // A stream's round trips would cost more than reading a small file.
      if (entry.size <= SMALL_FILE_BYTES) yield readFileSync(location).subarray(offset, entry.size);
      else yield* createReadStream(location, { start: offset, end: entry.size - 1, highWaterMark: SEGMENT_BYTES });
    } catch (error) {
      throw unreadable(entry.path, error);
    }
  }

  /** The SHA-256 of the content. */
  async fingerprint(entry: FileEntry, signal: AbortSignal): Promise<string> {
    const hash = createHash('sha256');
    const buffer = (this.hashBuffer ??= Buffer.allocUnsafe(SEGMENT_BYTES));
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.locate(entry.path), 'r');
      for (let done = 0, count = 1; done < entry.size && count > 0; done += count) {
        signal.throwIfAborted();
        count = readSync(descriptor, buffer, 0, Math.min(buffer.length, entry.size - done), done);
        hash.update(buffer.subarray(0, count));
        await new Promise(setImmediate);
      }
    } catch (error) {
      throw signal.aborted ? error : unreadable(entry.path, error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    return hash.digest('hex');
  }

  async placeAt(entry: FileEntry, localPath: string): Promise<void> {
    await symlink(this.locate(entry.path), localPath);
  }

  /** A name that exists is taken as it is, whatever characters it holds. */
  private interpret(): { base: string; glob?: Glob; file?: FileEntry } {
    const named = this.statOf(this.path);
    if (named?.isFile()) return { base: this.path.replace(/[^/]*$/, ''), file: entryOf(this.path, named) };
    const glob = named ? undefined : parseGlob(this.path);
    return { base: glob?.base ?? this.path.replace(/\/*$/, '/').replace(/^\.\/$/, ''), glob };
  }

  private locate(path: string): string {
    return resolveIn(this.root, path, 'files.path');
  }

  private statOf(path: string, mayBeLink = true): Stats | undefined {
    try {
      const location = this.locate(path);
      const stats = statSync(location, { throwIfNoEntry: false });
      if (
        stats &&
        mayBeLink &&
        this.root.confined &&
        !isInside(realpathSync(this.root.folder), realpathSync(location))
      ) {
        throw new Problem('blocked', 'InputUnreadable', `${path} is a link that leads out of the volume`);
      }
      return stats;
    } catch (error) {
      if (codeOf(error) === 'ENOTDIR' || codeOf(error) === 'ENOENT') return undefined;
      throw unreadable(path, error);
    }
  }

  private async walk(
    search: { base: string; glob: Glob | undefined; files: FileEntry[]; signal: AbortSignal },
    folder: string,
    ancestors: string[],
  ): Promise<void> {
    const { base, glob, files, signal } = search;
    const location = this.locate(base + folder);
    let entries;
    let real: string;
    try {
      real = realpathSync(location);
      // Links can make a circle.
      entries = ancestors.includes(real) ? [] : readdirSync(location, { withFileTypes: true });
    } catch (error) {
      if (codeOf(error) === 'ENOENT' && folder !== '') return;
      throw unreadable(join(base, folder), error);
    }
    for (const [index, entry] of entries.entries()) {
      if (index % ENTRIES_BETWEEN_YIELDS === 0) await new Promise(setImmediate);
      signal.throwIfAborted();
      const below = folder + entry.name;
      const mayBeFolder = !entry.isFile() && (glob?.mayHold(below) ?? true);
      const matches = glob?.matches(below) ?? true;
      if (isIgnored(entry.name) || !(matches || mayBeFolder)) continue;
      const stats = this.statOf(base + below, entry.isSymbolicLink());
      if (stats?.isDirectory()) await this.walk(search, `${below}/`, [...ancestors, real]);
      else if (stats?.isFile() && matches) files.push(entryOf(base + below, stats));
    }
  }
}
