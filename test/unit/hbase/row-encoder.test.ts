import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RowKind } from '../../../src/columns/batch.ts';
import { columnOf, readCells } from '../../../src/connectors/hbase/rows/cells.ts';
import { batchOf, column, encodeRows } from './fixtures.ts';

describe('encoding rows', () => {
  test('gives KeyValue bytes', () => {
    const { batch } = encodeRows({ columnsMapping: { a: 'f:q' } }, batchOf({ id: ['k'], a: ['v'] }));
    expect(batch.bytes.toString('hex')).toBe(
      ['00000018', '0000000f', '00000001', '0001', '6b', '01', '66', '71', '7fffffffffffffff', '04', '76'].join(''),
    );
  });

  test('keeps any bytes in keys and values', async () => {
    const bytes = fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }).map((array) => Buffer.from(array));
    const property = fc.property(
      fc.array(fc.tuple(bytes, bytes, bytes), { minLength: 1, maxLength: 150, size: 'max' }),
      (rows) => {
        const [id, a, b] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
        const { batch } = encodeRows({}, batchOf({ id, a, b }));
        const hex = (...parts: Buffer[]) => parts.map((part) => part.toString('hex')).join();
        expect(readCells(batch.bytes).map((cell) => columnOf(cell) + hex(cell.row, cell.value))).toEqual(
          rows.flatMap((row) => [`f:a${hex(row[0], row[1])}`, `f:b${hex(row[0], row[2])}`]),
        );
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  test('joins key parts with "&", keeps an empty part, and keeps colons in a qualifier', () => {
    const fields = { rowKey: { from: 'id, b' }, columnsMapping: { a: ' f : x:y ' } };
    expect(encodeRows(fields, batchOf({ id: ['1', '2'], a: ['p', 'q'], b: ['z', ''] })).lines).toEqual([
      'put "t", "1&z", "f:x:y", "p"',
      'put "t", "2&", "f:x:y", "q"',
    ]);
  });

  test('describes control characters and binary in hex', () => {
    expect(encodeRows({}, batchOf({ id: [Buffer.of(0xff, 0x41)], a: ['é"\n\x1b'], b: [null] })).lines).toEqual([
      String.raw`put "t", "\xFFA", "f:a", "é\"\x0A\x1B"`,
    ]);
  });

  test('rejects null, empty and oversized keys, and rows with no cell', () => {
    const id = [null, '', 'k'.repeat(32_768), 'none', 'k'.repeat(32_767)];
    const { batch, rejected } = encodeRows({}, batchOf({ id, a: ['1', '1', '1', '', '1'], b: id.map(() => null) }));
    expect(rejected).toEqual([
      { row: 0, column: 'id', reason: 'the row key is null' },
      { row: 1, column: 'id', reason: 'the row key is empty' },
      { row: 2, column: 'id', reason: 'the row key has 32768 bytes, and HBase takes at most 32767' },
      { row: 3, column: undefined, reason: expect.stringContaining('has no cell') },
    ]);
    expect([...batch.rows.subarray(0, batch.count)]).toEqual([4]);
  });

  test('deletes a whole row, but not for an update in place', () => {
    const { updateBefore, updateAfter } = RowKind;
    const rows = batchOf({ id: ['1', '1', '2', '3'], a: ['p', 'q', 'r', 's'] }, [
      updateBefore,
      updateAfter,
      updateBefore,
      updateAfter,
    ]);
    expect(encodeRows({ columnsMapping: { a: 'f:a' }, rowKind: { column: 'op', delete: 'key' } }, rows).lines).toEqual([
      'deleteall "t", "1", "f:a"',
      'put "t", "1", "f:a", "q"',
      'deleteall "t", "2"',
      'put "t", "3", "f:a", "s"',
    ]);
  });

  test('rejects a delete whose key would be generated', () => {
    const rows = batchOf({ a: ['1'], b: ['2'] }, [RowKind.delete]);
    expect(encodeRows({ rowKey: undefined }, rows, column('key', ['uuid'])).rejected).toHaveLength(1);
  });

  test('takes timestamps as milliseconds, and rejects anything else', () => {
    const at = ['1700000000123', '0', null, '-1', '2024-01-01', '9007199254740993'];
    const fields = { columnsMapping: { a: 'f:a' }, timestampColumn: 'at' };
    const { lines, rejected } = encodeRows(fields, batchOf({ id: at.map(() => 'k'), a: at.map(() => 'v'), at }));
    expect(lines).toEqual(['put "t", "k", "f:a", "v", 1700000000123', 'put "t", "k", "f:a", "v", 0']);
    expect(rejected.map(({ row, column }) => [row, column])).toEqual([2, 3, 4, 5].map((row) => [row, 'at']));
  });

  test('refuses a timestamp column of another type', () => {
    const rows = batchOf({ id: ['k'], a: ['1'], b: ['1.5'] });
    rows.columns[2].type = { kind: 'double' };
    expect(() => encodeRows({ timestampColumn: 'b' }, rows)).toThrow('timestampColumn: "b" is of type double');
  });
});

describe('an update in place', () => {
  const update = (a, ts) => {
    const rows = batchOf({ id: ['k', 'k'], a, ts });
    const kinds = Uint8Array.of(RowKind.updateBefore, RowKind.updateAfter);
    return encodeRows({ columnsMapping: { a: 'f:a' }, timestampColumn: 'ts' }, { ...rows, kinds });
  };

  test('removes nothing where its new timestamp is bad', () => {
    expect(update(['x', 'y'], ['100', 'soon'])).toMatchObject({ lines: [], rejected: [{ row: 1, column: 'ts' }] });
  });

  test('may leave no value', () => {
    expect(update(['x', null], ['100', '200'])).toMatchObject({
      lines: ['deleteall "t", "k", "f:a", 100'],
      rejected: [],
    });
  });
});
