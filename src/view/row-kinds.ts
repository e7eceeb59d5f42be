import { cellText, type Column, NULL, type Rejection, type RowBatch, RowKind } from '../columns/batch.ts';

const WORDS = new Map<string, number>(
  Object.entries({
    insert: ['+i', 'i', 'c', 'r', 'insert', 'create', 'read', 'upsert', 'put'],
    updateBefore: ['-u', 'update_before'],
    updateAfter: ['+u', 'u', 'update', 'update_after'],
    delete: ['-d', 'd', 'delete'],
  }).flatMap(([kind, words]) => words.map((word): [string, number] => [word, RowKind[kind as keyof typeof RowKind]])),
);

/** Reads each row's kind from a column. A row with any other word adds a rejection. */
export function readRowKinds(column: Column, rows: RowBatch, rejected: Rejection[]): Uint8Array {
  const { bytes, starts, ends } = column;
  const kinds = new Uint8Array(rows.rowCount);
  // Short codes are looked up by their bytes, so that most rows make no string.
  const known = new Map<number, number | undefined>();
  for (let row = 0; row < rows.rowCount; row++) {
    const start = starts[row];
    const length = start === NULL ? 0 : ends[row] - start;
    const code = length === 1 ? bytes[start] : length === 2 ? (1 << 16) + bytes[start] * 256 + bytes[start + 1] : -1;
    let kind = known.get(code);
    if (kind === undefined) {
      kind = WORDS.get(cellText(column, row)?.trim().toLowerCase() ?? '');
      if (code >= 0) known.set(code, kind);
    }
    if (kind !== undefined) kinds[row] = kind;
    else
      rejected.push({
        record: rows.records[row],
        column: column.name,
        reason: 'is not a row kind (+I +U -U -D, c r u d, insert, update, delete)',
      });
  }
  return kinds;
}
