import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { withoutRecords } from '../../columns/batch.ts';
import type { Field } from '../../columns/types.ts';
import { type Database, duckdbMessage, quoteText } from '../../duckdb/database.ts';
import { describeQuery } from '../../duckdb/types.ts';
import { TimeZone } from '../../encoding/time-zone.ts';
import { badInput, MAX_COLUMNS } from '../../formats/limits.ts';
import { exportedRowAsJson, exportFormat, exportQuery, openExport, passRecords } from '../../formats/query-export.ts';
import { type Piece, type RecordStream, TOP } from '../../formats/record-stream.ts';
import type { TextFormat } from '../../formats/text.ts';
import { noteShortLivedBytes } from '../../support/memory.ts';
import { Problem } from '../../support/problem.ts';
import type { Bookmark, FilePiece, FileReader } from './file-reader.ts';
import type { FileEntry, FileStore } from './file-store.ts';

/** A range is exported to the scratch folder in one go. Large ranges spare DuckDB from finding its place again. */
const RANGE_ROWS = 1 << 17;
const RANGE_BYTES = 32 << 20;

export interface ParquetFile {
  store: FileStore;
  entry: FileEntry;
  database: Database;
  scratchFolder: string;
  zone: TimeZone;
}

interface Layout {
  folder: string;
  table: string;
  fields: Field[];
  rowCount: number;
  rangeRows: number;
  format: Pick<TextFormat, 'cut'>;
}

/** Reads Parquet through DuckDB, a range of rows at a time, exporting the next while one is used. */
export class ParquetReader implements FileReader {
  private readonly file: ParquetFile;
  private folder: string | undefined;
  private layout: Layout | undefined;
  private range: { stream: RecordStream; first: number; end: number; piece?: Piece } | undefined;
  private ahead: Promise<string> | undefined;
  private exported = 0;

  constructor(file: ParquetFile) {
    this.file = file;
  }

  async next(from: Bookmark, maxRecords: number): Promise<FilePiece> {
    try {
      const layout = (this.layout ??= await this.describe());
      if (this.range?.piece && from.record < this.range.end) {
        const { piece, stream, first } = this.range;
        passRecords(stream, piece, from.record - first - piece.from.record);
      } else {
        await this.range?.stream.close();
        const file = await (this.ahead ?? this.exportRange(layout, from.record));
        const end = Math.min(layout.rowCount, from.record + layout.rangeRows);
        this.range = { stream: openExport(this.file.entry.path, file), first: from.record, end };
        this.ahead = end < layout.rowCount ? this.exportRange(layout, end) : undefined;
        this.ahead?.catch(() => undefined);
      }
      const piece = (this.range.piece = await this.range.stream.nextPiece(layout.format, maxRecords));
      // A piece is half a segment of text, but leaves as much garbage as a whole one.
      noteShortLivedBytes(4 * piece.bytes.length);
      if (piece.last && from.record + piece.cut.recordCount !== this.range.end)
        throw new Error('its rows do not match its footer');
      return this.filePiece(piece, from.record, piece.cut.recordCount, layout);
    } catch (error) {
      if (error instanceof Problem) throw error;
      const cause = duckdbMessage(error).replaceAll(join(this.folder ?? '', 'input'), this.file.entry.path);
      throw badInput(this.file.entry.path, `cannot be read as Parquet: ${cause}`);
    }
  }

  async close(): Promise<void> {
    await this.ahead?.catch(() => undefined);
    await this.range?.stream.close();
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }

  private async describe(): Promise<Layout> {
    const { store, entry, database, scratchFolder, zone } = this.file;
    const folder = (this.folder = await mkdtemp(join(scratchFolder, 'parquet-')));
    // Under a name of ours, since DuckDB would take the user's for a glob.
    await store.placeAt(entry, join(folder, 'input'));
    const input = quoteText(join(folder, 'input'));
    const table = `read_parquet(${input}, hive_partitioning = false)`;
    const fields = await describeQuery(database, `FROM ${table}`);
    if (fields.length > MAX_COLUMNS) throw badInput(entry.path, `has more than the limit of ${MAX_COLUMNS} columns`);
    const facts = await database.runAndReadAll(
      `SELECT (SELECT num_rows FROM parquet_file_metadata(${input}))::DOUBLE,
              coalesce(sum(total_uncompressed_size), 0)::DOUBLE,
              to_json(coalesce(list(DISTINCT path_in_schema) FILTER (type = 'INT96'), []))::VARCHAR
       FROM parquet_metadata(${input})`,
    );
    const [rowCount, bytes, int96Paths] = facts.getRowsJS()[0] as [number, number, string];
    // Spark's default timestamps are instants, though Parquet cannot mark them so.
    const utc = new TimeZone();
    const zones = new Map((JSON.parse(int96Paths) as string[]).map((path) => [path.split(', ')[0], utc]));
    const rangeRows = Math.max(1, Math.min(RANGE_ROWS, Math.floor((RANGE_BYTES * rowCount) / (bytes || 1))));
    return { folder, table, fields, rowCount, rangeRows, format: exportFormat(fields, zone, zones) };
  }

  private async exportRange({ folder, table, fields, rangeRows }: Layout, first: number): Promise<string> {
    const file = join(folder, `range-${this.exported++ % 2}`);
    const shadowed = fields.some(({ name }) => name.toLowerCase() === 'file_row_number');
    const range = shadowed
      ? `LIMIT ${rangeRows} OFFSET ${first}`
      : `WHERE file_row_number >= ${first} AND file_row_number < ${first + rangeRows}`;
    await exportQuery(this.file.database, `FROM ${table} ${range}`, fields, file);
    return file;
  }

  /** The piece's first `count` records, the first of which is row `first` of the file. */
  private filePiece(piece: Piece, first: number, count: number, layout: Layout): FilePiece {
    const { cut, bytes } = piece;
    const { path } = this.file.entry;
    const end = first + count;
    const last = end === layout.rowCount;
    return {
      rows: count === cut.recordCount ? cut.rows : withoutRecords(cut.rows, [{ record: count, reason: '' }]),
      rejected: cut.rejected.filter(({ record }) => record < count),
      naming: 'named',
      position: (record) => first + record,
      locate: (record) => `${path}, row ${first + record + 1}`,
      original: (record) => exportedRowAsJson(layout.fields, bytes.subarray(cut.starts[record], cut.ends[record])),
      progress: last ? `${path}, end` : `${path}, row ${end + 1}`,
      understood: { format: 'parquet', rows: String(layout.rowCount) },
      after: { ...TOP, record: end },
      last,
      fractionDone: end / (layout.rowCount || 1),
      withoutLastRecord:
        last || count < 2 ? undefined : (): FilePiece => this.filePiece(piece, first, count - 1, layout),
    };
  }
}
