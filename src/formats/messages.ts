import { type Rejection, withoutRecords } from '../columns/batch.ts';
import type { ParsedRecords } from '../engine/source.ts';
import { MAX_RECORD_BYTES } from './limits.ts';
import { CsvMessageParser } from './messages-csv.ts';
import { JsonMessageParser } from './messages-json.ts';
import type { MessageList } from './messages-list.ts';
import type { MessageParser, MessageSettings } from './messages-parser.ts';
import { rejectInvalidText } from './text.ts';

export interface ParsedMessages extends ParsedRecords {
  /** How many messages were taken. It is at least one, if there is any. */
  count: number;
  /** Messages that are sound and give no row. */
  passedOver: number;
}

/** Parses messages from `first` up to `last` at most. Each is one record, numbered from `first`, and fails alone. */
export function parseMessages(
  list: MessageList,
  first: number,
  last: number,
  settings: MessageSettings,
): ParsedMessages {
  const base = list.startOf(first);
  const bytes = list.bytes.subarray(base, list.startOf(last));
  // An update is two rows.
  const most = (last - first) * (settings.format === 'debezium-json' ? 2 : 1);
  const parser: MessageParser =
    settings.format === 'csv'
      ? new CsvMessageParser(bytes, most, settings)
      : new JsonMessageParser(bytes, most, settings);
  const messageOf = new Uint32Array(most);
  let passedOver = 0;
  let count = 0;
  for (let parts = 0; first + count < last && !parser.full; count++) {
    const index = first + count;
    const start = list.startOf(index) - base;
    const end = list.endOf(index) - base;
    const flaw = list.flawOf(index);
    const tombstone = list.isTombstone(index);
    if (tombstone && settings.tombstones === 'skip') {
      passedOver++;
      continue;
    }
    if (flaw !== undefined) parser.reject(start, end, undefined, flaw);
    else if (end - start > MAX_RECORD_BYTES)
      parser.reject(start, end, undefined, `is larger than the limit of ${MAX_RECORD_BYTES >> 20} MiB`);
    else if (!(tombstone ? parser.takeTombstone(start, end) : parser.take(start, end))) break;
    if (parser.parts === parts) passedOver++;
    while (parts < parser.parts) messageOf[parts++] = count;
  }

  const { rows, rejected: rejectedParts, naming } = rejectInvalidText(bytes, parser.cut(0));
  const records = new Uint32Array(rows.rowCount);
  const kinds = parser.kinds && new Uint8Array(rows.rowCount);
  for (let row = 0; row < rows.rowCount; row++) {
    records[row] = messageOf[rows.records[row]];
    if (kinds) kinds[row] = parser.kinds[rows.records[row]];
  }
  const rejected = new Map<number, Rejection>();
  for (const rejection of rejectedParts) {
    const record = messageOf[rejection.record];
    if (!rejected.has(record)) rejected.set(record, { ...rejection, record });
  }
  const all = [...rejected.values()];
  // Half an update must not be stored.
  return { rows: withoutRecords({ ...rows, records, kinds }, all), rejected: all, naming, count, passedOver };
}
