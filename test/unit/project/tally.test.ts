import { expect, test } from 'vitest';
import { describeTally, tallyStage } from '../../../scripts/tally.ts';

const file = (status, ...tests) => ({ status, assertionResults: tests.map((status) => ({ status })) });

test.each([
  ['passing tests', true, [file('passed', 'passed', 'passed')], '2 passed, 0 failed'],
  ['failed tests', false, [file('failed', 'passed', 'failed', 'failed')], '1 passed, 2 failed'],
  ['failed set-ups', false, [file('failed', 'skipped'), file('failed')], '0 passed, 2 failed, 1 skipped'],
  ['an error outside any test', false, [file('passed', 'passed')], '1 passed, 1 failed'],
  ['a failed stage with no report', false, undefined, '0 passed, 1 failed'],
])('the closing line counts %s', (_name, succeeded, testResults, line) => {
  expect(describeTally(tallyStage(succeeded, testResults && { testResults }))).toBe(line);
});
