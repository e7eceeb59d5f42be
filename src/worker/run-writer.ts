import type { Assignment } from '../api/assignment.ts';
import type { Progress, Report } from '../api/checkpoint.ts';
import type { Workplace } from './workplace.ts';

export interface Snapshot {
  progress: Progress;
  report: Report;
  fractionDone?: number;
}

export declare function runWriter(
  assignment: Assignment,
  workplace: Workplace,
  control: { stop: AbortSignal; observe?: (snapshot: Snapshot) => void },
): Promise<Snapshot>;
