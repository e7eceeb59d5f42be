import type { CursorChanges } from '../../api/checkpoint.ts';
import { parseDuration } from '../../api/duration.ts';
import type { FilesSpec } from '../../api/files.ts';
import type { SourceContext } from '../../engine/source.ts';
import { Problem } from '../../support/problem.ts';
import { type FileCursors, groupOf, shortHash } from './file-cursors.ts';
import { sortKey } from './file-names.ts';
import type { FileEntry, FileStore } from './file-store.ts';

/** Their ids fill most of the 1.5 MiB that Kubernetes stores for one object. */
export const MAX_FILES = 120_000;
/** A larger file is known by its size and time, so that a restart need not read it again. Stored: never change it. */
const LARGEST_KNOWN_BY_CONTENT = 1 << 20;
const DEFAULT_SETTLE_MS = 2000;

/** One revision of a file. */
export interface FoundFile {
  entry: FileEntry;
  pathHash: string;
  /** When this process first saw this revision. */
  seenAt: number;
  fingerprint?: string;
  /** What marks it as finished, once worked out. */
  id?: string;
  /** The id of the revision before, which stays remembered until this one has settled. */
  earlierId?: string;
}

export type FilesSettings = SourceContext & { spec: FilesSpec };

export interface Findings {
  base: string;
  /** How many files match, over all workers. */
  matching: number;
  ready: FoundFile[];
  unsettled: FoundFile[];
  changes: CursorChanges;
}

function compareText(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** Works out which of this worker's files are still to be read. */
export class FileFinder {
  private readonly store: FileStore;
  private readonly cursors: FileCursors;
  private readonly settings: FilesSettings;
  private readonly settleMs: number;
  private known = new Map<string, FoundFile>();
  private firstListingAt: number | undefined;
  /** After a reset, files last changed before this count as finished. */
  private skipBeforeMs: number | undefined;

  constructor(store: FileStore, cursors: FileCursors, settings: FilesSettings, startFrom: string | undefined) {
    this.store = store;
    this.cursors = cursors;
    this.settings = settings;
    const { settleTime } = settings.spec;
    this.settleMs = settleTime
      ? parseDuration(settleTime)
      : settings.streaming && !store.atomic
        ? DEFAULT_SETTLE_MS
        : 0;
    this.skipBeforeMs = startFrom && startFrom !== 'earliest' ? Date.parse(startFrom) : undefined;
  }

  async find(signal: AbortSignal): Promise<Findings> {
    const { base, files } = await this.store.list(signal);
    const now = Date.now();
    const { maxFileAge } = this.settings.spec;
    const oldest = maxFileAge ? now - parseDuration(maxFileAge) : -Infinity;
    const matching = files.filter((entry) => entry.modifiedMs >= oldest);
    if (this.settings.remembers && matching.length > MAX_FILES) {
      const message = `files.path matches ${matching.length} files, and the limit is ${MAX_FILES}. Remove old ones, or set files.maxFileAge`;
      throw new Problem('blocked', 'TooManyFiles', message);
    }
    this.firstListingAt ??= now;
    this.known = new Map(matching.map((entry) => [entry.path, this.revise(entry, now)]));
    const own = [...this.known.values()].filter((file) => this.cursors.owns(groupOf(file.pathHash)));

    const waiting: FoundFile[] = [];
    const unsettled: FoundFile[] = [];
    const skipped = new Map(
      this.skipBeforeMs === undefined ? [] : this.cursors.untouchedGroups().map((group) => [group, [] as string[]]),
    );
    for (const file of own) {
      const group = groupOf(file.pathHash);
      if (skipped.has(group) && file.entry.modifiedMs < (this.skipBeforeMs ?? 0))
        skipped.get(group)?.push(await this.idOf(file, signal));
      else if (!this.isSettled(file, now)) unsettled.push(file);
      else if (!this.cursors.anyDoneIn(group) || !this.cursors.isDone(group, await this.idOf(file, signal)))
        waiting.push(file);
    }
    // Nothing can fail from here on, so no change is lost to a retry.
    const changes: CursorChanges = {};
    for (const [group, ids] of skipped) Object.assign(changes, this.cursors.markDone(group, ids));
    Object.assign(changes, this.forgetGone(own, unsettled));
    return { base, matching: matching.length, ready: this.inOrder(waiting), unsettled, changes };
  }

  async fingerprintOf(file: FoundFile, signal: AbortSignal): Promise<string> {
    return (file.fingerprint ??= (await this.store.fingerprint(file.entry, signal)).slice(0, 32));
  }

  async idOf(file: FoundFile, signal: AbortSignal): Promise<string> {
    const { path, size, modifiedMs } = file.entry;
    return (file.id ??=
      size > LARGEST_KNOWN_BY_CONTENT && !this.store.exactRevisions
        ? shortHash(path, size, Math.floor(modifiedMs))
        : shortHash(path, await this.fingerprintOf(file, signal)));
  }

  private revise(entry: FileEntry, now: number): FoundFile {
    const earlier = this.known.get(entry.path);
    const { revision, size, modifiedMs } = earlier?.entry ?? {};
    if (earlier && revision === entry.revision && size === entry.size && modifiedMs === entry.modifiedMs)
      return earlier;
    return {
      entry,
      pathHash: earlier?.pathHash ?? shortHash(entry.path),
      seenAt: now,
      earlierId: earlier?.id ?? earlier?.earlierId,
    };
  }

  /** By its own time, or by watching it, since the file server's clock may be ahead of ours. */
  private isSettled({ entry, seenAt }: FoundFile, now: number): boolean {
    return now - Math.min(entry.modifiedMs, seenAt) >= this.settleMs;
  }

  private forgetGone(own: FoundFile[], unsettled: FoundFile[]): CursorChanges {
    const ids = new Set(own.flatMap((file) => file.id ?? file.earlierId ?? []));
    // A file that was already changing at the start may be a finished one that was only touched.
    const unsure = unsettled.filter((file) => file.seenAt === this.firstListingAt);
    return this.cursors.forgetAllBut({
      ids,
      pathHashes: new Set(own.map((file) => file.pathHash)),
      unsureGroups: new Set(unsure.map((file) => groupOf(file.pathHash))),
    });
  }

  /** A stream takes the oldest first, as Spark does. A file that was begun comes before all. */
  private inOrder(files: FoundFile[]): FoundFile[] {
    const byTime = this.settings.streaming && !this.store.timeless;
    const ranked = files.map((file) => {
      const cursor = this.cursors.cursorOf(file.pathHash);
      return {
        file,
        begun: cursor && !cursor.finished ? 0 : 1,
        time: byTime ? file.entry.modifiedMs : 0,
        name: sortKey(file.entry.path),
      };
    });
    ranked.sort(
      (left, right) =>
        left.begun - right.begun ||
        left.time - right.time ||
        compareText(left.name, right.name) ||
        compareText(left.file.entry.path, right.file.entry.path),
    );
    return ranked.map(({ file }) => file);
  }
}
