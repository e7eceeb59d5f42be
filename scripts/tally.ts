import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

export interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

/** The part of Vitest's JSON report that is read. */
export interface Report {
  testResults: {
    name: string;
    status: string;
    message: string;
    assertionResults: { fullName: string; status: string; failureMessages: string[] }[];
  }[];
}

const MAX_FAILURES_NAMED = 10;
const MAX_MESSAGE_LENGTH = 1000;

/** Counts a stage's tests. A file or stage that failed with no failed test, as in a set-up, counts as one failure. */
export function tallyStage(succeeded: boolean, report?: Report): Tally {
  const total = sum(
    (report?.testResults ?? []).map(({ status, assertionResults: tests }) => {
      const passed = tests.filter((test) => test.status === 'passed').length;
      const failed = tests.filter((test) => test.status === 'failed').length;
      return { passed, failed: Math.max(failed, status === 'failed' ? 1 : 0), skipped: tests.length - passed - failed };
    }),
  );
  return { ...total, failed: Math.max(total.failed, succeeded ? 0 : 1) };
}

export function sum(tallies: Tally[]): Tally {
  const total = (key: keyof Tally) => tallies.reduce((count, tally) => count + tally[key], 0);
  return { passed: total('passed'), failed: total('failed'), skipped: total('skipped') };
}

export function describeTally({ passed, failed, skipped }: Tally): string {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
}

/** Names the first failures with their messages, for a log of which only the end is kept or read. */
export function describeFailures({ testResults }: Report): string[] {
  const describe = (what: string, message: string): string =>
    `FAILED ${what}\n${stripVTControlCharacters(message).slice(0, MAX_MESSAGE_LENGTH)}`;
  return testResults
    .filter(({ status }) => status === 'failed')
    .flatMap(({ name, message, assertionResults }) => {
      const file = relative('.', name);
      const failed = assertionResults.filter(({ status }) => status === 'failed');
      if (failed.length === 0) return describe(file, message);
      return failed.map((test) => describe(`${file} > ${test.fullName}`, test.failureMessages.join('\n')));
    })
    .slice(0, MAX_FAILURES_NAMED);
}
