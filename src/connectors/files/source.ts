import type { CursorChanges, Lag } from '../../api/checkpoint/state.ts';
import { constantColumn } from '../../columns/batch.ts';
import { STRING } from '../../columns/types.ts';
import type { BatchKind, Segment, Source, SourceStart } from '../../engine/contracts/source.ts';
import { UNDECIDED, UTF8 } from '../../formats/text/decoder.ts';
import { TEXT_START } from '../../formats/text/record-stream.ts';
import { Problem } from '../../support/problem.ts';
import { pause } from '../../support/time.ts';
import { FileCursors, groupOf } from './cursors.ts';
import { FileFinder, type FilesSettings, type DiscoveredFiles, type FoundFile } from './finder.ts';
import { folderColumns } from './file-names.ts';
import type { FilePosition, FilePiece, FileReader } from './file-reader.ts';
import type { FileStore } from '../../storage/file-store.ts';
import type { FileReaderFactory } from './readers.ts';

const POLL_MS = 250;
/** A large folder is listed at most this share of the time. */
const LISTING_SHARE = 0.1;
/** The quickest of this many tells what a listing costs. Any one may have fingerprinted, or waited on a dead connection. */
const LISTINGS_COMPARED = 3;

interface OpenFile {
  found: FoundFile;
  id: string;
  content: string;
  firstContent: string | undefined;
  position: FilePosition;
  reader?: FileReader;
  /** Its last piece has been given out. */
  ended?: boolean;
}

/** Files, each read once. */
export class FilesSource implements Source {
  private readonly store: FileStore;
  private readonly readers: FileReaderFactory;
  private readonly settings: FilesSettings;
  private cursors!: FileCursors;
  private finder!: FileFinder;
  private kind: BatchKind = 'timed';
  private base = '';
  private input: string | undefined;
  private recentListingsMs = Array<number>(LISTINGS_COMPARED).fill(0);
  private listedAt = -Infinity;
  /** The batch's files that are not yet begun, the next one last. */
  private queue: FoundFile[] = [];
  private current: OpenFile | undefined;
  private readonly unacknowledged = new Set<FoundFile>();
  private unsettled = 0;
  private bytes = { total: 0, done: 0, ofCurrent: 0 };
  /** Cursor changes to send with the next commit. */
  private unsent: CursorChanges = {};

  constructor(store: FileStore, readers: FileReaderFactory, settings: FilesSettings) {
    this.store = store;
    this.readers = readers;
    this.settings = settings;
  }

  open({ cursors, startFrom }: SourceStart): Promise<void> {
    this.cursors = new FileCursors(this.settings.share, cursors);
    this.finder = new FileFinder(this.store, this.cursors, this.settings, startFrom);
    return Promise.resolve();
  }

  async beginBatch(kind: BatchKind, signal: AbortSignal): Promise<CursorChanges> {
    this.kind = kind;
    let findings = await this.find(signal);
    if (kind === 'last') {
      // Only files that are there now are waited for, or a busy folder would never let the run begin.
      const atStart = new Set([...findings.ready, ...findings.unsettled].map(({ entry }) => entry.path));
      const belongs = ({ entry }: FoundFile): boolean => atStart.has(entry.path);
      while (findings.unsettled.some(belongs) && !signal.aborted) findings = await this.find(signal);
      findings.ready = findings.ready.filter(belongs);
    }
    this.base = findings.base;
    if (kind === 'last') this.input = describeFiles(this.settings.spec.path, findings.ready);
    this.queue = findings.ready.toReversed();
    this.unsettled = kind === 'last' ? 0 : findings.unsettled.length;
    this.unacknowledged.clear();
    for (const file of findings.ready) this.unacknowledged.add(file);
    this.bytes = { total: findings.ready.reduce((sum, { entry }) => sum + entry.size, 0), done: 0, ofCurrent: 0 };
    const { unsent } = this;
    this.unsent = {};
    return unsent;
  }

  async next(maxRecords: number, signal: AbortSignal): Promise<Segment | undefined> {
    while (!signal.aborted) {
      if (this.current?.ended) await this.leaveFile();
      const found = this.current?.found ?? this.queue.at(-1);
      if (!found) break;
      try {
        const segment = await this.read(found, maxRecords, signal);
        if (segment) return segment;
      } catch (error) {
        await this.closeReader();
        // What looks like bad input may be a file that is still being written.
        if (signal.aborted || (await this.fateOf(found)) === 'same') throw error;
      }
      if (this.kind === 'last') {
        throw new Problem(
          'fatal',
          'InputChanged',
          `${found.entry.path} changed or was removed while it was being read; run again`,
        );
      }
      // The next listing finds it again. Later files wait for it, to keep the order.
      await this.leaveFile();
      this.queue = [];
    }
    return undefined;
  }

  async awaitInput(signal: AbortSignal): Promise<void> {
    const intervalMs = Math.max(this.store.pollMs ?? POLL_MS, Math.min(...this.recentListingsMs) / LISTING_SHARE);
    await pause(this.listedAt + intervalMs - performance.now(), signal);
  }

  lag(): Lag {
    const [oldest] = this.unacknowledged;
    const seconds = oldest ? Math.floor((Date.now() - oldest.seenAt) / 1000) : 0;
    return { files: this.unacknowledged.size + this.unsettled, seconds };
  }

  describeInput(): string | undefined {
    return this.input;
  }

  fractionDone(): number | undefined {
    const { total, done, ofCurrent } = this.bytes;
    return this.kind === 'last' && total > 0 ? Math.min(1, (done + ofCurrent) / total) : undefined;
  }

  async close(): Promise<void> {
    await this.closeReader();
    this.readers.close();
  }

  private async find(signal: AbortSignal): Promise<DiscoveredFiles> {
    await this.awaitInput(signal);
    const { readyMarker, path } = this.settings.spec;
    // The marker is looked for first: a listing from before it came could miss files.
    if (readyMarker && !(await this.store.hasMarker(readyMarker))) {
      throw new Problem('blocked', 'InputNotReady', `Waiting for the ready marker ${readyMarker} beside ${path}`);
    }
    const startedAt = performance.now();
    const findings = await this.finder.find(signal);
    this.recentListingsMs = [...this.recentListingsMs.slice(1), performance.now() - startedAt];
    this.listedAt = startedAt;
    Object.assign(this.unsent, findings.changes);
    if (findings.matching === 0 && !this.settings.streaming)
      throw new Problem('blocked', 'InputMissing', `files.path: no file matches ${path}`);
    return findings;
  }

  /** Nothing if the file has changed. */
  private async read(found: FoundFile, maxRecords: number, signal: AbortSignal): Promise<Segment | undefined> {
    if (!this.current) {
      this.current = await this.enterFile(found, signal);
      this.queue.pop();
    }
    const file = this.current;
    const piece = file.ended
      ? emptyPiece(found.entry.path, file.position)
      : await (file.reader ??= await this.readers.open(found.entry, file.position)).next(file.position, maxRecords);
    // One that is gone by now was still read to its end.
    if (piece.last && (await this.fateOf(found)) === 'changed') return undefined;
    if (piece.partlyRead) this.reportPartialLine(piece);
    return this.segment(file, piece);
  }

  private reportPartialLine(piece: FilePiece): void {
    const cause = `${piece.locate(0)}: only a part of this line had been written when it was read`;
    const advice = 'Write whole lines, or raise files.settleTime';
    if (piece.partlyRead === 'asRow' && this.settings.aggregates) {
      const message = `${cause}, and that part cannot be taken out of the totals. Reset the writer to count again. ${advice}`;
      throw new Problem('fatal', 'PartialLineAggregated', message);
    }
    const effect =
      piece.partlyRead === 'asRow'
        ? 'It is now read whole; if its key has changed, the row under the earlier key remains'
        : 'That part was a bad row, and the line is now read whole';
    this.settings.warn('PartialLineRead', `${cause}. ${effect}. ${advice}`);
  }

  private async enterFile(found: FoundFile, signal: AbortSignal): Promise<OpenFile> {
    const { keepsCursors, generatesKeys } = this.settings;
    const { entry } = found;
    const content =
      keepsCursors || generatesKeys
        ? await this.finder.fingerprintOf(found, signal)
        : `${entry.size} ${entry.modifiedMs}`;
    const file: OpenFile = {
      found,
      content,
      id: keepsCursors ? await this.finder.idOf(found, signal) : '',
      firstContent: undefined,
      position: TEXT_START,
      ended: entry.size === 0,
    };
    const cursor = this.cursors.cursorOf(found.pathHash);
    if (!cursor) return file;
    const { offset, record, line, crc, encoding, tail } = cursor;
    if (cursor.content === content) {
      return {
        ...file,
        firstContent: cursor.firstContent,
        position: { offset, record, line, crc, encoding, tail },
        ended: cursor.finished,
      };
    }
    // It has grown, or was mended further down. Rows already stored keep their keys.
    if (record === 0 && !tail) return file;
    if (!(await this.readers.beginsAsBefore(entry, cursor))) return file;
    // Any other encoding may have been guessed from text that is no longer the same.
    const known = encoding === UTF8 || encoding === UNDECIDED ? encoding : undefined;
    return {
      ...file,
      firstContent: cursor.firstContent ?? cursor.content,
      position: { offset, record, line, crc, encoding: known, tail },
    };
  }

  private segment(file: OpenFile, piece: FilePiece): Segment {
    const { found, content, firstContent } = file;
    const { path, size } = found.entry;
    file.position = piece.after;
    file.ended = piece.last;
    this.bytes.ofCurrent = size * piece.fractionDone;
    const shorter = piece.withoutLastRecord?.bind(piece);
    return {
      ...piece,
      name: path,
      origin: JSON.stringify(['file', path, firstContent ?? content]),
      addedColumns: [...folderColumns(path.slice(this.base.length))].map(
        ([name, value]) =>
          this.settings.folderTypes?.column(name, value, piece.rows.rowCount) ??
          constantColumn({ name, type: STRING }, value, piece.rows.rowCount),
      ),
      withoutLastRecord: shorter && ((): Segment => this.segment(file, shorter())),
      acknowledge: (): CursorChanges => {
        if (piece.last) {
          this.unacknowledged.delete(found);
          found.fingerprint = undefined;
        }
        if (!this.settings.keepsCursors) return {};
        const at = Math.floor(Date.now() / 1000);
        return {
          ...this.cursors.move(found.pathHash, {
            content,
            firstContent,
            ...piece.after,
            finished: piece.last || undefined,
            at,
          }),
          ...(piece.last && this.cursors.markDone(groupOf(found.pathHash), [file.id])),
        };
      },
    };
  }

  private async fateOf({ entry }: FoundFile): Promise<'same' | 'changed' | 'gone'> {
    const now = await this.store.stat(entry.path);
    if (!now) return 'gone';
    const same = this.store.exactRevisions
      ? now.revision === entry.revision
      : now.size === entry.size && now.modifiedMs === entry.modifiedMs;
    return same ? 'same' : 'changed';
  }

  private async closeReader(): Promise<void> {
    const reader = this.current?.reader;
    if (this.current) this.current.reader = undefined;
    await reader?.close();
  }

  private async leaveFile(): Promise<void> {
    await this.closeReader();
    this.bytes.done += this.current?.found.entry.size ?? 0;
    this.bytes.ofCurrent = 0;
    this.current = undefined;
  }
}

function describeFiles(pattern: string, files: FoundFile[]): string | undefined {
  if (files.length === 0) return undefined;
  const bytes = files.reduce((sum, { entry }) => sum + entry.size, 0);
  const modifiedMs = files.reduce((latest, { entry }) => Math.max(latest, entry.modifiedMs), 0);
  const name = files.length === 1 ? files[0].entry.path : `${pattern}, ${files.length} files`;
  return `${name}, ${bytes} bytes, modified ${new Date(modifiedMs).toISOString()}`;
}

/** Ends a file that has nothing (more) to read. */
function emptyPiece(path: string, after: FilePosition): FilePiece {
  return {
    rows: { rowCount: 0, columns: [], records: new Uint32Array() },
    rejected: [],
    naming: 'open',
    position: (record) => record,
    locate: () => path,
    original: () => Buffer.alloc(0),
    progress: `${path}, end`,
    after,
    last: true,
    fractionDone: 1,
  };
}
