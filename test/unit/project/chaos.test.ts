// The checks of the fault campaign and the soak must be able to fail.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkpointingEarly } from '../../chaos/broken-build.ts';
import { FAULTS } from '../../chaos/faults/all.ts';
import { trendOf } from '../../chaos/flatness.ts';
import { dealFaults } from '../../chaos/injector.ts';
import { compare, expectedCounts, MALFORMED, type Row, type Rules, type Table } from '../../chaos/model.ts';
import { Random } from '../../chaos/random.ts';
import { projectRoot } from '../../support/folders.ts';

const rowsOf = (...lines: string[]) =>
  lines.map((line, seq) => {
    const [op, id, amount] = line.split(',');
    return { op, id: id || null, seq: String(seq), amount, group: 'g' } as Row;
  });
const fields = (seq: number, amount: number) => ({ seq: String(seq), amount: String(amount), group: 'g' });
const kindsOf = (rows: Row[], rules: Rules, table: Table) =>
  compare(rows, rules, table).differences.map(({ kind, key }) => `${key} ${kind}`);

test('the model tells a lost row, an extra key, an older value and a wrong one', () => {
  const rows = rowsOf('+I,a,1', '+I,a,2', '+I,b,3', '-D,b,3', '+I,c,4', '+I,,5', '+I,c,0');
  const rules: Rules = { work: 'changes', filtered: true };
  const right = { a: fields(1, 2), c: fields(4, 4) };
  expect(kindsOf(rows, rules, right)).toEqual([]);
  expect(kindsOf(rows, rules, { a: right.a })).toEqual(['c lost']);
  expect(kindsOf(rows, rules, { ...right, z: fields(9, 9) })).toEqual(['z extra']);
  expect(kindsOf(rows, rules, { ...right, a: fields(0, 1), b: fields(2, 3) })).toEqual(['a stale', 'b stale']);
  expect(kindsOf(rows, rules, { ...right, c: fields(6, 0) })).toEqual(['c wrong']);
  expect(expectedCounts(rows, rules)).toEqual({ rowsRead: 7, rowsWritten: 5, rowsRejected: 1, rowsFiltered: 1 });
});

test('a row that landed late excuses its own older value, and no loss', () => {
  const rows = rowsOf('+I,a,1', '+I,a,2', '+I,b,3');
  expect(compare(rows, { work: 'changes' }, { a: fields(0, 1) }, () => true)).toMatchObject({
    late: 1,
    differences: [{ key: 'b', kind: 'lost' }],
  });
});

test('with generated keys, the model tells a lost row and a second copy', () => {
  const rows = rowsOf('+I,a,1', '+I,a,2', `+I,a,${MALFORMED}`);
  expect(kindsOf(rows, { work: 'events' }, { x: fields(0, 1), y: fields(1, 2) })).toEqual([]);
  expect(kindsOf(rows, { work: 'events' }, { x: fields(0, 1), y: fields(0, 1) })).toEqual(['1 lost', 'y extra']);
});

test('the model tells a total that counts a row twice', () => {
  const rows = rowsOf('+I,a,1', '+I,a,2', `+I,a,${MALFORMED}`);
  expect(kindsOf(rows, { work: 'totals' }, { g: { seen: '2', total: '3' } })).toEqual([]);
  expect(kindsOf(rows, { work: 'totals' }, { g: { seen: '3', total: '5' } })).toEqual(['g wrong']);
});

test('a seed decides the faults, and a short run has every kind', () => {
  const kinds = Object.keys(FAULTS);
  const deal = (seed: number) => dealFaults(kinds, 30, new Random(seed));
  expect(deal(1)).toEqual(deal(1));
  expect(deal(1)).not.toEqual(deal(2));
  expect(new Set(deal(1))).toEqual(new Set(kinds));
});

test('the broken build still fits the engine', () => {
  const source = readFileSync(join(projectRoot, 'src/engine/modes/append.ts'), 'utf8');
  expect(source).toMatch(/sender\.send[^]*commitBuffer\.record/);
  expect(checkpointingEarly(source)).not.toMatch(/sender\.send[^]*commitBuffer\.record/);
  expect(checkpointingEarly(source)).toMatch(/commitBuffer\.record[^]*sender\.send/);
});

test('the soak passes over a warm-up, and names what goes on growing', () => {
  const samples = Array.from({ length: 40 }, (_, time) => ({
    mebibytes: Math.min(100, 50 + 10 * time),
    sockets: 5 + time / 5,
    checkpointBytes: 1000 + 10 * time,
  }));
  expect(trendOf(samples).grown).toEqual(['sockets', 'checkpointBytes']);
});

test('the model tells a lost member and an older score', () => {
  const [rows, rules] = [rowsOf('+I,a,1', '+I,b,2', '+I,a,3', '+I,,4'), { work: 'members', model: 'zset' } as const];
  expect(kindsOf(rows, rules, { g: { a: '3', b: '2' } })).toEqual([]);
  expect(kindsOf(rows, rules, { g: { a: '3' } })).toEqual(['g wrong']);
  expect(kindsOf(rows, rules, { g: { a: '1', b: '2' } })).toEqual(['g wrong']);
});
