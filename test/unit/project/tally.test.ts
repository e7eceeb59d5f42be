import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { describeFailures, describeTally, tallyStage } from '../../../scripts/tally.ts';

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

test('the summary names a failed test and a failed set-up, each with its message', () => {
  const passed = { fullName: 'reads', status: 'passed', failureMessages: [] };
  const failed = { fullName: 'writes', status: 'failed', failureMessages: ['expected \u001b[31m1\u001b[39m to be 2'] };
  const testResults = [
    { name: resolve('a.test.ts'), status: 'passed', message: '', assertionResults: [passed] },
    { name: resolve('b.test.ts'), status: 'failed', message: '', assertionResults: [passed, failed] },
    { name: resolve('c.test.ts'), status: 'failed', message: 'Redis did not start', assertionResults: [] },
  ];
  expect(describeFailures({ testResults })).toEqual([
    'FAILED b.test.ts > writes\nexpected 1 to be 2',
    'FAILED c.test.ts\nRedis did not start',
  ]);
});
