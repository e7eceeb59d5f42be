import { type Column, NULL, type RowBatch, RowKind } from '../../../columns/batch.ts';
import type { Field } from '../../../columns/types.ts';
import { ColumnEncoder } from '../../../encoding/column-encodings.ts';
import { type Cells, cellsOf, type Constant, constantOf } from '../../../encoding/words.ts';
import type { EncodedRows } from '../../../engine/contracts/encoded-batch.ts';
import type { SinkRows } from '../../../engine/contracts/sink.ts';
import type { Warn } from '../../../support/warnings.ts';
import { CellType, MAX_ROW_KEY_BYTES } from './cells.ts';
import type { ColumnMapping } from './column-mapping.ts';
import { EntryWriter, targetOf } from './entry-writer.ts';
import { MapEntries } from './map-entries.ts';
import { checkTimestampField, readTimestamp } from './timestamps.ts';
import { checkTtlField, readTtl } from '../../../values/ttl.ts';

/** A batch's columns for `columnsMapping` and `mapColumns`. */
interface StoredColumns {
  values: Cells[];
  maps: Cells[];
}

/** The names of the columns whose stored cells must stay. */
type Kept = ReadonlySet<string> | undefined;

function columnNamed(batch: RowBatch, name: string): Cells {
  return cellsOf(batch.columns.find((column) => column.name === name)!);
}

function sameCell({ bytes, starts, ends }: Column, left: number, right: number): boolean {
  return starts[right] !== NULL && bytes.compare(bytes, starts[left], ends[left], starts[right], ends[right]) === 0;
}

/** Turns rows into cells, one entry for each row. */
export class RowEncoder {
  private readonly mapping: ColumnMapping;
  private readonly concatenator: Constant;
  private readonly targets: Constant[];
  private readonly encoder: ColumnEncoder;
  private readonly maps: { entries: MapEntries; wholeFamily: Constant; sharesFamily: boolean }[];
  /** By `family:qualifier`, the column that is stored there: for all rows, and by the maps of the current one. */
  private readonly mappedTargets: Map<string, string>;
  private readonly entryTargets = new Map<string, string>();
  private readonly entry = new EntryWriter();

  /** Throws an `invalid` problem for a column whose type does not fit its setting. */
  constructor(mapping: ColumnMapping, fields: readonly Field[], warn: Warn) {
    const { columns, maps, encodings } = mapping;
    const fieldNamed = (name: string): Field => fields.find((field) => field.name === name)!;
    if (mapping.timestampColumn !== undefined) checkTimestampField(fieldNamed(mapping.timestampColumn));
    if (mapping.ttlColumn !== undefined) checkTtlField(fieldNamed(mapping.ttlColumn), 'ttlColumn');
    this.mapping = mapping;
    this.concatenator = constantOf(Buffer.from(mapping.concatenator));
    this.targets = columns.map(({ family, qualifier }) => targetOf(family, qualifier));
    this.mappedTargets = new Map(columns.map(({ source, family, qualifier }) => [`${family}:${qualifier}`, source]));
    this.maps = maps.map(({ source, family }) => ({
      entries: new MapEntries(fieldNamed(source), family, encodings.get(source), warn),
      wholeFamily: targetOf(family, ''),
      sharesFamily: [...columns, ...maps].filter((other) => other.family === family).length > 1,
    }));
    // A map's encoding is that of its values.
    const whole = [...encodings].filter(([name]) => !maps.some(({ source }) => source === name));
    this.encoder = new ColumnEncoder(Object.fromEntries(whole), fields, warn);
  }

  encode(batch: SinkRows, generatedKeys: Column | undefined, into: EncodedRows): void {
    const { mapping, entry } = this;
    const { rows: encoded, faults } = this.encoder.encode(batch);
    const keyParts = generatedKeys
      ? [cellsOf(generatedKeys)]
      : mapping.keyColumns.map((name) => columnNamed(encoded, name));
    const stored: StoredColumns = {
      values: mapping.columns.map(({ source }) => columnNamed(encoded, source)),
      maps: mapping.maps.map(({ source }) => columnNamed(batch, source)),
    };
    const [timestamps, ttls] = [mapping.timestampColumn, mapping.ttlColumn].map((name) =>
      name === undefined ? undefined : columnNamed(batch, name),
    );
    const { kinds, rowCount, records, unchanged } = batch;

    let updatedRow = -1;
    for (let row = 0; row < rowCount; row++) {
      const fault = faults.size > 0 ? faults.get(row) : undefined;
      if (fault) {
        into.reject(row, fault.column, fault.reason);
        continue;
      }
      if (!this.readKey(keyParts, row, into)) continue;
      const timestamp = timestamps ? readTimestamp(timestamps, row) : -1;
      if (typeof timestamp === 'string') {
        into.reject(row, timestamps!.name, timestamp);
        continue;
      }
      entry.begin(into, timestamp);

      const unchangedColumns = unchanged?.get(records[row]);
      const kept = unchangedColumns && new Set(Array.from(unchangedColumns, (index) => batch.columns[index].name));
      const kind = kinds ? kinds[row] : RowKind.insert;
      if (kind === RowKind.insert || kind === RowKind.updateAfter) {
        const ttlMs = (ttls && readTtl(ttls, row)) ?? mapping.ttlMs;
        if (typeof ttlMs === 'string') into.reject(row, ttls!.name, ttlMs);
        else this.encodePut(stored, kept, ttlMs, row, into, row === updatedRow);
      } else if (generatedKeys) into.reject(row, undefined, 'a delete or update needs rowKey.from to find its row');
      else {
        // An update in place must not take the row's other columns with it.
        const staysInPlace =
          kind === RowKind.updateBefore &&
          row + 1 < rowCount &&
          kinds![row + 1] === RowKind.updateAfter &&
          keyParts.every((part) => sameCell(part, row, row + 1));
        if (!staysInPlace) this.encodeDelete(row);
        // Half an update would remove the stored row, and put nothing in its place.
        else if (
          faults.has(row + 1) ||
          (timestamps && typeof readTimestamp(timestamps, row + 1) === 'string') ||
          this.hasBadTtlOrMap(ttls, stored, kept, row + 1)
        )
          into.filtered++;
        else this.encodeBeforeImage(stored, kept, row, into);
        if (staysInPlace) updatedRow = row + 1;
      }
    }
  }

  /** Fills the entry's key, or rejects the row. */
  private readKey(parts: Cells[], row: number, into: EncodedRows): boolean {
    const { concatenator } = this;
    const { key } = this.entry;
    let length = concatenator.length * (parts.length - 1);
    for (const part of parts) {
      if (part.starts[row] === NULL) {
        into.reject(row, part.name, 'the row key is null');
        return false;
      }
      length += part.ends[row] - part.starts[row];
    }
    if (length === 0 || length > MAX_ROW_KEY_BYTES) {
      const fault = length === 0 ? 'is empty' : `has ${length} bytes, and HBase takes at most ${MAX_ROW_KEY_BYTES}`;
      into.reject(row, parts[0].name, `the row key ${fault}`);
      return false;
    }
    key.length = 0;
    for (let index = 0; index < parts.length; index++) {
      if (index > 0) key.constant(concatenator);
      key.words(parts[index].view, parts[index].starts[row], parts[index].ends[row]);
    }
    return true;
  }

  private encodePut(
    stored: StoredColumns,
    kept: Kept,
    ttlMs: number | undefined,
    row: number,
    into: EncodedRows,
    followsBeforeImage: boolean,
  ): void {
    const { entry } = this;
    const { values, maps } = stored;
    // HBase would pass over an expired cell, and show the older value beneath it.
    const expired = ttlMs === 0;
    for (let index = 0; index < values.length; index++) {
      const { name, view, starts, ends } = values[index];
      const hasValue = starts[row] !== NULL && ends[row] > starts[row];
      if (hasValue && !expired) entry.put(this.targets[index], view, starts[row], ends[row]);
      else if (hasValue || (this.mapping.deletesNulls && !kept?.has(name)))
        entry.delete(this.targets[index], CellType.deleteColumn);
    }
    const fault = this.putMaps(maps, kept, expired, row);
    if (fault) return into.reject(row, fault.column, fault.reason);
    if (!entry.isEmpty) entry.end(row, ttlMs);
    else if (followsBeforeImage || (kept && [...values, ...maps].some(({ name }) => kept.has(name)))) into.absorbed++;
    else into.reject(row, undefined, 'every mapped column is null or empty, so the row has no cell');
  }

  private hasBadTtlOrMap(ttls: Cells | undefined, { maps }: StoredColumns, kept: Kept, row: number): boolean {
    if (ttls && typeof readTtl(ttls, row) === 'string') return true;
    const fault = this.putMaps(maps, kept, false, row);
    this.entry.discard();
    return fault !== undefined;
  }

  private putMaps(
    maps: Cells[],
    kept: Kept,
    expired: boolean,
    row: number,
  ): { column: string; reason: string } | undefined {
    if (maps.length > 1) this.entryTargets.clear();
    for (let index = 0; index < maps.length; index++) {
      const column = maps[index].name;
      const reason = kept?.has(column) ? undefined : this.putEntries(index, maps[index], expired, row);
      if (reason !== undefined) return { column, reason };
    }
    return undefined;
  }

  /** Returns why the row is bad, if it is. */
  private putEntries(index: number, column: Cells, expired: boolean, row: number): string | undefined {
    const { entry } = this;
    const { deletesNulls } = this.mapping;
    const { entries, wholeFamily, sharesFamily } = this.maps[index];
    if (column.starts[row] === NULL) {
      if (deletesNulls) entry.delete(wholeFamily, CellType.deleteFamily);
      return undefined;
    }
    entries.open(column, row);
    for (let position = 1; entries.next(); position++) {
      const { target, value, fault } = entries;
      if (fault !== undefined) return `in entry ${position} of the map, ${fault}`;
      const owner = sharesFamily ? this.claim(entries) : entries.source;
      if (owner !== entries.source)
        return `the key of entry ${position} is also the qualifier of the column "${owner}"`;
      if (value.length > 0 && !expired) entry.put(target, value.view, 0, value.length);
      else if (value.length > 0 || deletesNulls) entry.delete(target, CellType.deleteColumn);
    }
    return undefined;
  }

  /** The column that has the entry's cell in this row, which is the entry's own map unless another came first. */
  private claim(entries: MapEntries): string {
    const column = entries.column();
    const owner = this.mappedTargets.get(column) ?? this.entryTargets.get(column) ?? entries.source;
    if (this.maps.length > 1) this.entryTargets.set(column, owner);
    return owner;
  }

  /** Names each of a map's cells, since deleting its family would also hide an after-image of the same timestamp. */
  private encodeBeforeImage({ values, maps }: StoredColumns, kept: Kept, row: number, into: EncodedRows): void {
    const { entry } = this;
    values.forEach(({ name }, index) => {
      if (!kept?.has(name)) entry.delete(this.targets[index], CellType.deleteColumn);
    });
    maps.forEach((column, index) => {
      if (kept?.has(column.name) || column.starts[row] === NULL) return;
      const { entries } = this.maps[index];
      for (entries.open(column, row); entries.next();) {
        if (!this.mappedTargets.has(entries.column())) entry.delete(entries.target, CellType.deleteColumn);
      }
    });
    if (entry.isEmpty) into.absorbed++;
    else entry.end(row);
  }

  private encodeDelete(row: number): void {
    const { entry } = this;
    if (this.mapping.deletesWholeRows) return entry.endAsRowDelete(row);
    for (const target of this.targets) entry.delete(target, CellType.deleteColumn);
    // A delete seldom carries the map, and earlier rows may have stored other keys.
    for (const { wholeFamily } of this.maps) entry.delete(wholeFamily, CellType.deleteFamily);
    entry.end(row);
  }
}
