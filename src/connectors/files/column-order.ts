import type { CursorChanges } from '../../api/checkpoint/state.ts';
import type { Field } from '../../columns/types.ts';
import { type Segment, SEGMENT_RECORDS, type SourceStart } from '../../engine/contracts/source.ts';
import { MAX_COLUMNS } from '../../formats/limits.ts';
import { TEXT_START } from '../../formats/text/record-stream.ts';
import { Problem } from '../../support/problem.ts';
import { plainName } from '../../formats/changes/change-event.ts';
import { columnsNamed, placesOf } from '../arrange-columns.ts';
import type { ColumnOrder } from '../ordered-source.ts';
import { StoredOrder } from '../stored-column-order.ts';
import type { AllFiles, FilesSettings } from './finder.ts';
import { folderColumns } from './file-names.ts';
import type { FilePiece, FileReader } from './file-reader.ts';
import type { FileEntry, FileStore } from '../../storage/file-store.ts';
import type { FileReaderFactory } from './readers.ts';

type Arranger = (segment: Segment) => Segment;

const namesOf = (columns: readonly Field[]): string[] => columns.map(({ name }) => name);

function without(names: readonly string[], others: readonly string[]): string[] {
  const taken = new Set(others.map(plainName));
  return names.filter((name) => !taken.has(plainName(name)));
}

const isBadInput = (error: unknown): boolean => error instanceof Problem && error.reason === 'BadInput';

/** Files take the order of the first one's columns. Every worker looks at that file, whoever is to read it. */
export class FileColumnOrder implements ColumnOrder {
  private readonly store: FileStore;
  private readonly readers: FileReaderFactory;
  private readonly settings: FilesSettings;
  private readonly schemaNames: string[];
  /** The view orders the files' own columns, which leaves those of `key=value` folders. */
  private readonly foldersOnly: boolean;
  private readonly stored: StoredOrder;
  private order: string[] | undefined;
  private files: AllFiles | undefined;
  /** The first files may have been read or skipped before, and will then not be read again. */
  private resumes = false;
  /** The latest file that was looked through. A file that changes gets another entry. */
  private scanned: { entry: FileEntry; names: string[] } | undefined;
  private readonly empty = new WeakSet<FileEntry>();

  constructor(store: FileStore, readers: FileReaderFactory, settings: FilesSettings, schema: Field[] | undefined) {
    this.store = store;
    this.readers = readers;
    this.settings = settings;
    this.schemaNames = namesOf(schema ?? []);
    this.foldersOnly = schema !== undefined || settings.spec.bindBy === 'position';
    this.stored = new StoredOrder(this.foldersOnly ? 'folderColumns' : 'columns', settings);
  }

  open({ cursors, startFrom }: SourceStart): void {
    this.order = this.stored.read(cursors);
    this.resumes = startFrom !== undefined || Object.keys(cursors).length > 0;
  }

  listed(files: AllFiles): void {
    this.files = files;
  }

  async beginBatch(signal: AbortSignal): Promise<CursorChanges> {
    if (this.order || !this.files) return {};
    for (const entry of this.files.inOrder()) {
      if (entry.size === 0 || this.empty.has(entry)) continue;
      const own = this.foldersOnly ? [] : await this.namesOfFirst(entry, signal);
      if (signal.aborted) break;
      if (own.length > 0 || this.foldersOnly) {
        const folders = [...folderColumns(entry.path.slice(this.files.base.length)).keys()];
        this.order = [...own, ...without(folders, own)];
        return this.stored.changesFor(this.order);
      }
      this.empty.add(entry);
    }
    return {};
  }

  async arrangerFor(segment: Segment, signal: AbortSignal): Promise<Arranger> {
    const folders = namesOf(segment.addedColumns ?? []);
    if (this.foldersOnly) {
      const loose = without(folders, this.schemaNames);
      const names = [...this.arranged(loose, segment), ...without(folders, loose)];
      return (given) => ({
        ...given,
        addedColumns: columnsNamed(names, given.addedColumns ?? [], given.rows.rowCount),
      });
    }
    const own = segment.naming === 'open' ? await this.keysOfFile(segment, signal) : namesOf(segment.rows.columns);
    const added = without(folders, own);
    const names = this.arranged([...own, ...added], segment);
    // Folders' columns that come last stay apart, since `nullValue` is not meant for them.
    const apart = names.findLastIndex((name) => !added.includes(name)) + 1;
    return (given) => {
      const { rows, addedColumns = [] } = given;
      const available = [...rows.columns, ...addedColumns.filter(({ name }) => added.includes(name))];
      const columns = columnsNamed(names, available, rows.rowCount);
      const namesakes = addedColumns.filter(({ name }) => !added.includes(name));
      return {
        ...given,
        rows: { ...rows, columns: columns.slice(0, apart) },
        addedColumns: [...columns.slice(apart), ...namesakes],
      };
    };
  }

  /** A file's names, in the order in which they are stored. */
  private arranged(names: string[], segment: Segment): string[] {
    const order = without((this.order ??= names), this.schemaNames);
    const places = placesOf(order, names);
    const placed = new Set(places);
    const extra = names.filter((_, index) => !placed.has(index));
    const lacksSome = placed.has(-1);
    // JSON leaves out what is null, and the order of its keys means nothing.
    const isJson = segment.naming === 'open' && !this.foldersOnly;
    const byName = isJson ? !lacksSome || extra.length === 0 : !lacksSome && extra.length === 0;
    if (!byName || extra.length > 0) {
      const how = byName ? 'with the additional ones last' : 'by their position in it';
      const message = `its columns have other names than the first file's, and are stored ${how}. To choose the columns, give a schema`;
      this.settings.warn('ColumnsDiffer', message, segment.name);
    }
    return byName ? [...places.map((place, index) => names[place] ?? order[index]), ...extra] : names;
  }

  /** The keys of all the file's records, so that none depends on where a segment ends. */
  private async keysOfFile(
    segment: Segment & Partial<Pick<FilePiece, 'last'>>,
    signal: AbortSignal,
  ): Promise<string[]> {
    const keys = namesOf(segment.rows.columns);
    const entry = this.files?.entryOf(segment.name);
    if (!entry || (segment.last && segment.position(0) === 0)) return keys;
    const all = await this.scan(entry, signal).catch(async (error: unknown) => {
      // The source will hit the same error, and handle it.
      if (isBadInput(error) || (await this.hasChanged(entry))) return [];
      throw error;
    });
    return [...new Set([...all, ...keys])];
  }

  private async namesOfFirst(entry: FileEntry, signal: AbortSignal): Promise<string[]> {
    try {
      return await this.scan(entry, signal);
    } catch (error) {
      if (await this.hasChanged(entry))
        throw new Problem('transient', 'InputChanged', `${entry.path} changed or was removed while it was being read`);
      if (this.resumes && isBadInput(error)) return [];
      throw error;
    }
  }

  /** The names of a file's columns, or none if it has no records. JSON is read to its end for them. */
  private async scan(entry: FileEntry, signal: AbortSignal): Promise<string[]> {
    if (this.scanned?.entry === entry) return this.scanned.names;
    let names: string[] = [];
    let reader: FileReader | undefined;
    try {
      reader = await this.readers.open(entry, TEXT_START);
      for (let piece: FilePiece | undefined; !piece?.last && !signal.aborted && names.length < MAX_COLUMNS;) {
        piece = await reader.next(piece?.after ?? TEXT_START, piece?.naming === 'open' ? SEGMENT_RECORDS : 2);
        const found = namesOf(piece.rows.columns);
        if (piece.naming === 'open') names = [...new Set([...names, ...found])].slice(0, MAX_COLUMNS);
        else if (piece.rows.rowCount + piece.rejected.length > 0) return found;
      }
    } catch (error) {
      // The rows above a broken place are stored before the run fails there.
      if (names.length === 0 || !isBadInput(error)) throw error;
    } finally {
      await reader?.close();
    }
    if (!signal.aborted) this.scanned = { entry, names };
    return names;
  }

  private async hasChanged({ path, size, revision }: FileEntry): Promise<boolean> {
    const now = await this.store.stat(path);
    return now?.size !== size || now.revision !== revision;
  }
}
