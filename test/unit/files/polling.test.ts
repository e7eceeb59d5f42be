import { expect, onTestFinished, test, vi } from 'vitest';
import { FilesSource } from '../../../src/connectors/files/source.ts';

vi.mock('../../../src/support/time.ts', () => ({
  pause: async (milliseconds) => void vi.advanceTimersByTime(Math.max(0, milliseconds)),
}));

/** The seconds from the start of each listing to the start of the next, where listings take this many. */
async function intervalsAfter(durations: number[]) {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const starts: number[] = [];
  const store: any = {
    pollMs: 2000,
    async list() {
      vi.advanceTimersByTime((durations[starts.push(performance.now()) - 1] ?? 0) * 1000);
      return { base: '', files: [], ignored: [], tables: [] };
    },
  };
  const settings: any = { spec: { path: 'in', ignoreTableLog: true }, streaming: true, share: { index: 0, count: 1 } };
  const source = new FilesSource(store, undefined as any, settings);
  await source.open({ cursors: {} } as any);
  while (starts.length <= durations.length) await source.beginBatch('timed', new AbortController().signal);
  return durations.map((_, index) => (starts[index + 1] - starts[index]) / 1000);
}

test('a listing that waited on a dead connection does not put off the next', async () => {
  expect(await intervalsAfter([0, 0, 0, 63, 0, 63, 63, 0])).toEqual([2, 2, 2, 63, 2, 63, 63, 2]);
});

test('a path that is always slow to list is listed a tenth of the time, until it is quick again', async () => {
  expect(await intervalsAfter([9, 1, 1, 1, 63, 1, 0])).toEqual([9, 2, 10, 10, 63, 10, 2]);
});
