import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { java } from '../../../scripts/tools/java.ts';
import { doubleText, floatText } from '../../../src/encoding/jvm-numbers.ts';

function seededNumbers(count: number): number[] {
  let state = 20240305;
  const word = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) ^ (state >>> 15);
  const unit = () => ((word() >>> 6) * 2 ** 27 + (word() >>> 5)) / 2 ** 53;
  const view = new DataView(new ArrayBuffer(8));
  const makers = [
    () => (view.setInt32(0, word()), view.setInt32(4, word()), view.getFloat64(0)),
    () => (view.setInt32(0, word()), view.getFloat32(0)),
    () => 10 ** (unit() * 12 - 4),
    () => Number((10 ** (unit() * 50 - 25)).toPrecision(1 + ((word() >>> 8) % 16))),
    () => Math.floor(2 ** (unit() * 70)),
    () => Math.floor(2 ** (unit() * 53)) / 2 ** ((word() >>> 8) % 40),
  ];
  const powersOfTwo = Array.from({ length: 2098 }, (_, index) => 2 ** (index - 1074));
  return [...powersOfTwo, ...Array.from({ length: count }, (_, index) => makers[index % makers.length]())];
}

test('doubles and floats are printed as the real Java 17 prints them', async () => {
  const numbers = seededNumbers(120_000);
  const printed = execFileSync(await java(), [join(import.meta.dirname, 'PrintNumbers.java')], {
    input: numbers.join('\n'),
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  }).split('\n');
  const differing = numbers.flatMap((number, index) => {
    const ours = `${doubleText(number)} ${floatText(Math.fround(number))}`;
    return ours === printed[index] ? [] : [`${ours} is ${printed[index]} in Java`];
  });
  expect(differing.slice(0, 30), `${differing.length} differ`).toEqual([]);
});
