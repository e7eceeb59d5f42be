import { createReadStream } from 'node:fs';
import {
  cellText,
  type Column,
  firstOfEachRecord,
  NULL,
  type Rejection,
  SEGMENT_BYTES,
  withoutRecords,
} from '../columns/batch.ts';
import { type Field, isNested } from '../columns/types.ts';
import { type Database, quoteText } from '../duckdb/database.ts';
import type { TimeZone } from '../encoding/time-zone.ts';

import { castColumn } from './casts/cast-column.ts';
import { csvSyntax, cutCsv } from './csv.ts';
import type { CsvDialect } from './csv-parser.ts';
import { type Piece, RecordStream, TOP } from './record-stream.ts';
import type { Cut, TextFormat } from './text.ts';

/** DuckDB prints these just as Java does. */
const ALREADY_STORED_FORM = new Set(['boolean', 'byte', 'short', 'int', 'long']);

/** Half the usual, since DuckDB leaves less room for the buffers that a segment needs. */
const CHUNK_BYTES = SEGMENT_BYTES / 2;

const DATE_LENGTH = 'yyyy-MM-dd'.length;

/** A date is too, unless it is infinite or outside the years 1 to 9999, all of which print at another length. */
function isStoredForm({ starts, ends }: Column, { type }: Field, rowCount: number): boolean {
  if (type.kind !== 'date') return ALREADY_STORED_FORM.has(type.kind);
  for (let row = 0; row < rowCount; row++) {
    if (starts[row] !== NULL && ends[row] - starts[row] !== DATE_LENGTH) return false;
  }
  return true;
}

/**
 * Writes a query's rows to a scratch file. That is several times faster than fetching them, which makes an object for
 * each string. `fields` are the query's columns, in order.
 */
export async function exportQuery(
  database: Database,
  query: string,
  fields: readonly Field[],
  file: string,
): Promise<void> {
  const columns = fields.map(({ type }, index) => (isNested(type) ? `to_json(#${index + 1})` : `#${index + 1}`));
  const options = `FORMAT csv, HEADER false, USE_TMP_FILE false`;
  await database.run(`COPY (SELECT ${columns.join(', ')} FROM (${query}\n)) TO ${quoteText(file)} (${options})`);
}

function dialectOf(fields: readonly Field[]): CsvDialect {
  const names = fields.map(({ name }) => name);
  return { ...csvSyntax({}, ','), names, naming: 'named', trailingFields: 0, keepEmptyRows: true };
}

export function openExport(name: string, file: string): RecordStream {
  return new RecordStream(name, createReadStream(file, { highWaterMark: CHUNK_BYTES })[Symbol.asyncIterator](), TOP);
}

/** Moves past a piece's first `count` records. Nobody resumes in an export, so its lines and checksum are not worked out. */
export function passRecords(stream: RecordStream, { cut, from }: Piece, count: number): void {
  const record = from.record + count;
  const length = count < cut.recordCount ? cut.starts[count] : cut.consumed;
  stream.advance({ ...TOP, offset: from.offset + length, record, line: record + 1 });
}

/** Reads what `exportQuery` wrote into typed columns. `zones` names the columns whose plain timestamps are in another zone. */
export function exportFormat(
  fields: readonly Field[],
  zone: TimeZone,
  zones?: Map<string, TimeZone>,
): Pick<TextFormat, 'cut'> {
  const dialect = dialectOf(fields);
  return {
    cut(bytes, final, maxRecords): Cut {
      const cut = cutCsv(dialect, bytes, final, maxRecords);
      const rejected: Rejection[] = [];
      const columns = fields.map((field, index) => {
        const column = cut.rows.columns[index];
        if (isStoredForm(column, field, cut.rows.rowCount)) return { ...column, type: field.type };
        const rules = { zone, inputZone: zones?.get(field.name), binary: 'escaped', decimalSeparator: '.' } as const;
        return castColumn(column, field, cut.rows, rules, rejected);
      });
      const once = firstOfEachRecord(rejected);
      return { ...cut, rows: withoutRecords({ ...cut.rows, columns }, rejected), rejected: [...cut.rejected, ...once] };
    },
  };
}

/** One exported line as a JSON object of text values, for diverting. */
export function exportedRowAsJson(fields: readonly Field[], line: Buffer): Buffer {
  const { columns } = cutCsv(dialectOf(fields), Buffer.concat([line, Buffer.from('\n')]), true, 1).rows;
  return Buffer.from(JSON.stringify(Object.fromEntries(columns.map((column) => [column.name, cellText(column, 0)]))));
}
