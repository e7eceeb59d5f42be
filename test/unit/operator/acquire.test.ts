import { expect, test, vi } from 'vitest';
import { type CheckpointState, NO_PROGRESS } from '../../../src/api/checkpoint/state.ts';
import { planAcquire } from '../../../src/checkpoints/acquire.ts';
import { streamStore } from '../../../src/worker/pod-retry.ts';

/** Admits workers one after another, keeping `waitsFor` as the Kubernetes store does. */
function checkpoint() {
  let state: CheckpointState | undefined;
  let restored;
  return {
    entry: (index: number) => state!.workers[index],
    start(holder: string, index: number, count: number) {
      const run = { id: `of-${count}`, series: '', dueAt: '' };
      const fingerprint = { source: 's', target: 't', key: 'k' };
      const admission = planAcquire(state, {
        name: 'c',
        howToReset: '',
        fingerprint,
        run,
        scope: 'stream',
        share: { index, count },
        holder,
      });
      state = admission.state;
      state.workers[index].waitsFor = admission.waitsFor;
      restored = admission.restored;
      return admission.waitsFor.sort();
    },
    restored: () => restored,
    waited: (index: number) => delete state!.workers[index].waitsFor,
  };
}

test('a worker waits for its predecessor unless that released, or ran in the same pod', () => {
  const { start, entry, waited } = checkpoint();
  expect([start('a', 0, 1), start('a', 0, 1), start('b', 0, 1)]).toEqual([[], [], ['a']]);
  waited(0);
  entry(0).released = true;
  expect(start('c', 0, 1)).toEqual([]);
});

test('after scaling up, a worker waits for one whose entry a sibling has already replaced', () => {
  const { start, waited } = checkpoint();
  start('old', 0, 1);
  expect([start('a', 0, 3), start('b', 1, 3)]).toEqual([['old'], ['old']]);
  waited(0);
  waited(1);
  expect(start('c', 2, 3)).toEqual([]);
});

test('after scaling down, a retired entry is fenced off and delays only the first start', () => {
  const { start, waited, entry } = checkpoint();
  start('old0', 0, 2);
  start('old1', 1, 2);
  expect([start('a', 0, 1), entry(1).epoch]).toEqual([['old0', 'old1'], 2]);
  waited(0);
  expect(start('a', 0, 1)).toEqual([]);
});

test('a wait that was cut short is inherited', () => {
  const { start, entry } = checkpoint();
  start('old', 0, 1);
  start('a', 0, 1);
  entry(0).released = true;
  expect(start('b', 0, 1)).toEqual(['old']);
});

test('a stream that tries again reports nothing hopeful until it has got further, or has run for a while', async () => {
  const attempt = (proofMs: number) => {
    const commit = vi.fn(async (..._: any[]) => {});
    return {
      states: () => commit.mock.calls.map((call) => call[2].state),
      store: streamStore({ commit } as any, true, proofMs),
    };
  };
  const [again, further, idle] = [attempt(60_000), attempt(60_000), attempt(1)];
  for (const { store } of [again, further, idle]) await store.commit({}, NO_PROGRESS, { state: 'Running' });
  await again.store.commit({}, NO_PROGRESS, { state: 'Failed' });
  await further.store.commit({ file: '10' }, NO_PROGRESS, { state: 'Running' });
  expect([again.states(), further.states()]).toEqual([['Failed'], ['Running']]);
  await expect.poll(idle.states, { timeout: 30_000 }).toEqual(['Running']);
});

test('warnings outlive a restart of the same run, and no other run inherits them', () => {
  const { start, entry, restored } = checkpoint();
  const warnings = [{ reason: 'EncodingGuessed', message: 'a.csv' }];
  start('a', 0, 1);
  entry(0).report.warnings = warnings;
  start('b', 0, 1);
  expect([entry(0).report.warnings, restored().warnings]).toEqual([warnings, warnings]);
  start('c', 0, 2);
  expect([entry(0).report.warnings, restored().warnings]).toEqual([undefined, undefined]);
});

test.each([
  ['overwrite', 'another pod of the run', 'one', 'Failed', '7'],
  ['overwrite', 'the retry of a failed run', 'two', 'Failed', undefined],
  ['batch', 'the retry of a failed run', 'two', 'Failed', '7'],
  ['batch', 'the next run', 'two', 'Complete', undefined],
  ['stream', 'the retry of a failed run', 'two', 'Failed', '7'],
  ['stream', 'the next run', 'two', 'Complete', undefined],
] as const)('the pinned version in scope %s, for %s', (scope, _, id, outcome, version) => {
  const request = (run: string) => ({
    name: 'c',
    howToReset: '',
    fingerprint: { source: 's', target: 't', key: 'k' },
    run: { id: run, series: 'series', dueAt: '' },
    scope,
    share: { index: 0, count: 1 },
    holder: 'pod',
  });
  const { state } = planAcquire(undefined, request('one'));
  state.pinned = { run: 'one', version: '7' };
  state.workers[0].report.state = outcome;
  expect(planAcquire(state, request(id)).state.pinned).toEqual(version && { run: id, version });
});

const requestOf = (changes = {}): any => ({
  name: 'c',
  howToReset: '',
  fingerprint: { source: 's', target: 't', key: 'k' },
  run: { id: 'r', series: 'r', dueAt: '' },
  scope: 'stream',
  share: { index: 0, count: 1 },
  holder: 'h',
  ...changes,
});

test('a reset to latest does not outlive the trigger', () => {
  const state = { ...planAcquire(undefined, requestOf()).state, startFrom: 'latest' };
  expect(planAcquire(state, requestOf()).restored.startFrom).toBe('latest');
  expect(planAcquire(state, requestOf({ scope: 'overwrite' })).restored.startFrom).toBeUndefined();
});

test('a stream that is mended before its first row keeps its place in the same source', () => {
  const state = { ...planAcquire(undefined, requestOf()).state, cursors: { p0: '100' } };
  const cursorsFor = (source) =>
    planAcquire(state, requestOf({ fingerprint: { source, target: 't', key: 'other' } })).restored.cursors;
  expect([cursorsFor('s'), cursorsFor('other')]).toEqual([{ p0: '100' }, {}]);
});
