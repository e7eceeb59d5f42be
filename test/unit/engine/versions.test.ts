import { expect, test } from 'vitest';
import { type Catalog, rollbackVersion, withRollback } from '../../../src/engine/modes/versions/catalog.ts';

const [bad, good, old] = ['bad', 'good', 'old'].map((file) => ({ file, runs: [file], target: 't', readAt: '' }));
const catalog: Catalog = { seed: 1, versions: [bad, good, old], rollbacks: [] };

test.each([
  ['previous', good, good],
  ['old', old, bad],
])('after a rollback to %s was cut short, a new one to previous has a fixed meaning', (to, sending, previous) => {
  const cut = withRollback({ ...catalog, sending }, { token: '1', to }, sending, false);
  expect(rollbackVersion(cut, { token: '2', to: 'previous' }, 't')).toBe(previous);
});
