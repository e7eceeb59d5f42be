export interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

/** The part of Vitest's JSON report that is counted. */
export interface Report {
  testResults: { status: string; assertionResults: { status: string }[] }[];
}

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
