import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { CursorChanges, Cursors } from '../../api/checkpoint/state.ts';
import type { Share } from '../../engine/contracts/source.ts';
import { damagedCursor } from '../../support/problem.ts';

/** Files are dealt into this many groups by path, and groups among workers. Stored: never change it. */
const GROUPS = 64;
const ID_BYTES = 8;
/** How many files, over all workers, keep a cursor once they are finished. */
const CURSORS_KEPT = 512;

const textPrefix = z.object({ offset: z.number(), crc: z.number() });

const fileCursor = z.object({
  /** The start of the content's fingerprint. */
  content: z.string(),
  /** The fingerprint that generated keys use, where the file has since grown or been mended. */
  firstContent: z.string().optional(),
  offset: z.number(),
  record: z.number(),
  line: z.number(),
  crc: z.number(),
  encoding: z.string().optional(),
  /** The text's end, where its last record had no line break and so may yet grow. The place is then before that record. */
  tail: textPrefix
    .extend({
      /** The text before what may be half a character, and so may read differently once the rest has come. */
      certain: textPrefix.optional(),
    })
    .optional(),
  finished: z.boolean().optional(),
  /** Seconds since 1970, to tell which cursor is the oldest. */
  at: z.number(),
});
export type FileCursor = z.output<typeof fileCursor>;

/** Eight bytes as latin1 text, which a `Set` can hold cheaply. */
export function shortHash(...parts: (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest().toString('latin1', 0, ID_BYTES);
}

export function groupOf(pathHash: string): number {
  return pathHash.charCodeAt(0) % GROUPS;
}

function cursorKey(pathHash: string): string {
  return `file.${Buffer.from(pathHash, 'latin1').toString('hex')}`;
}

/** The finished files of one group. Adding one does not encode the others again. */
class DoneIds {
  readonly ids = new Set<string>();
  private encoded = '';
  /** Up to two bytes that do not yet fill a base64 quartet. */
  private rest = '';

  add(ids: Iterable<string>): this {
    const added = [...ids].filter((id) => this.ids.size < this.ids.add(id).size);
    const bytes = this.rest + added.join('');
    const whole = bytes.length - (bytes.length % 3);
    this.encoded += btoa(bytes.slice(0, whole));
    this.rest = bytes.slice(whole);
    return this;
  }

  toBase64(): string {
    return this.encoded + btoa(this.rest);
  }
}

/**
 * What the checkpoint knows of one worker's files. Every method that changes it returns the changes to commit.
 *
 * - `done.<group>`: the ids of finished files, 8 bytes each, in base64. A commit sends only the groups that changed.
 * - `file.<hash of the path>`: a `FileCursor` in JSON, for a file being read and for the latest finished ones.
 */
export class FileCursors {
  private readonly share: Share;
  private readonly done = new Map<number, DoneIds>();
  /** Oldest first. */
  private readonly cursors = new Map<string, FileCursor>();

  constructor(share: Share, stored: Cursors) {
    this.share = share;
    const cursors: [string, FileCursor][] = [];
    for (const [key, value] of Object.entries(stored)) {
      const [kind, name] = key.split('.');
      if (kind === 'done' && this.owns(Number(name))) {
        const ids = Buffer.from(value, 'base64');
        if (ids.length % ID_BYTES !== 0 || ids.toString('base64') !== value) throw damagedCursor(key);
        this.done.set(Number(name), new DoneIds().add(ids.toString('latin1').match(/[^]{8}/g) ?? []));
      } else if (kind === 'file') {
        const pathHash = Buffer.from(name, 'hex').toString('latin1');
        try {
          if (this.owns(groupOf(pathHash))) cursors.push([pathHash, fileCursor.parse(JSON.parse(value))]);
        } catch {
          throw damagedCursor(key);
        }
      }
    }
    for (const [pathHash, cursor] of cursors.sort(([, left], [, right]) => left.at - right.at))
      this.cursors.set(pathHash, cursor);
  }

  owns(group: number): boolean {
    return group % this.share.count === this.share.index;
  }

  /** The groups of this worker that have no entry at all, not even an empty one. */
  untouchedGroups(): number[] {
    return Array.from({ length: GROUPS }, (_, group) => group).filter(
      (group) => this.owns(group) && !this.done.has(group),
    );
  }

  anyDoneIn(group: number): boolean {
    return (this.done.get(group)?.ids.size ?? 0) > 0;
  }

  isDone(group: number, id: string): boolean {
    return this.done.get(group)?.ids.has(id) ?? false;
  }

  cursorOf(pathHash: string): FileCursor | undefined {
    return this.cursors.get(pathHash);
  }

  markDone(group: number, ids: string[]): CursorChanges {
    return this.store(group, (this.done.get(group) ?? new DoneIds()).add(ids));
  }

  move(pathHash: string, cursor: FileCursor): CursorChanges {
    this.cursors.delete(pathHash);
    this.cursors.set(pathHash, cursor);
    const changes: CursorChanges = { [cursorKey(pathHash)]: JSON.stringify(cursor) };
    for (const oldest of this.cursors.keys()) {
      if (this.cursors.size <= CURSORS_KEPT / this.share.count) break;
      this.cursors.delete(oldest);
      changes[cursorKey(oldest)] = null;
    }
    return changes;
  }

  /** Forgets the finished files that are not there any more. */
  forgetAllBut(present: { ids: Set<string>; pathHashes: Set<string>; unsureGroups: Set<number> }): CursorChanges {
    const changes: CursorChanges = {};
    for (const [group, done] of this.done) {
      if (present.unsureGroups.has(group)) continue;
      const kept = [...done.ids].filter((id) => present.ids.has(id));
      if (kept.length < done.ids.size) Object.assign(changes, this.store(group, new DoneIds().add(kept)));
    }
    for (const [pathHash, cursor] of this.cursors) {
      // An unfinished file keeps its cursor: it may have been removed only to be fixed.
      if (!cursor.finished || present.pathHashes.has(pathHash)) continue;
      this.cursors.delete(pathHash);
      changes[cursorKey(pathHash)] = null;
    }
    return changes;
  }

  private store(group: number, ids: DoneIds): CursorChanges {
    this.done.set(group, ids);
    return { [`done.${group}`]: ids.toBase64() };
  }
}
