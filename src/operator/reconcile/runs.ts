// When a run starts and how it ends. Each function returns a new CheckpointSpec, and none does any I/O.
import { stableHash } from '../../api/worker/assignment.ts';
import { type CheckpointState, isRunComplete } from '../../api/checkpoint/state.ts';
import { momentOfDay } from '../../api/run-date.ts';
import type { WriterStatus } from '../../api/status.ts';
import { runModeOf } from '../../api/sources/pairing.ts';
import { runsEnd } from '../../api/writers/runs.ts';
import { latestSlot } from '../../api/writers/schedule.ts';
import { type CheckpointSpec, type RunRecord, RUNS_KEPT, TOKENS_KEPT } from '../../api/checkpoint/writer-checkpoint.ts';
import { latestExit, healthFromReport } from './diagnosis.ts';
import type { DesiredState } from './desired-state.ts';
import type { Cause, WorkerPod, Workload } from '../watch/objects.ts';
import { countOf, inputOf, keysOf } from './stored.ts';
import { warning } from './health.ts';

export interface RunFacts {
  state: CheckpointState | undefined;
  workloads: Workload[];
  pods: WorkerPod[];
  now: number;
  lastError?: WriterStatus['lastError'];
}

export const iso = (time: number): string => new Date(time).toISOString();

export function openRun(checkpointSpec: CheckpointSpec | undefined): RunRecord | undefined {
  const latest = checkpointSpec?.runs?.[0];
  return latest?.outcome ? undefined : latest;
}

export function isNewToken(used: string[] | undefined, token: string | undefined): token is string {
  return token !== undefined && !used?.includes(stableHash(token));
}

export function withToken(used: string[] | undefined, token: string | undefined): string[] | undefined {
  return isNewToken(used, token) ? [stableHash(token), ...(used ?? [])].slice(0, TOKENS_KEPT) : used;
}

export function withLatestRun(checkpointSpec: CheckpointSpec, changes: Partial<RunRecord>): CheckpointSpec {
  const [latest, ...earlier] = checkpointSpec.runs ?? [];
  return latest ? { ...checkpointSpec, runs: [{ ...latest, ...changes }, ...earlier] } : checkpointSpec;
}

function finishRun(
  checkpointSpec: CheckpointSpec,
  outcome: RunRecord['outcome'],
  { state, now }: RunFacts,
  cause?: Cause,
): CheckpointSpec {
  const { id, rowsBefore, startedAt, rollback } = openRun(checkpointSpec) as RunRecord;
  const begun = Object.values(state?.workers ?? {}).some((entry) => entry.run === id);
  const rowsWritten = begun ? Math.max(0, countOf(state, 'rowsWritten') - (state?.batch ? 0 : rowsBefore)) : 0;
  const durationSeconds = Math.max(0, Math.round((now - Date.parse(startedAt)) / 1000));
  const end = {
    outcome,
    finishedAt: iso(now),
    durationSeconds,
    rowsWritten,
    reason: cause?.reason,
    message: cause?.message,
  };
  return {
    ...withLatestRun(checkpointSpec, { ...end, input: inputOf(state, id), keys: keysOf(state, id) }),
    ...(outcome === 'Complete' && !rollback && { lastSuccessAt: iso(now) }),
    workload: undefined,
  };
}

/** Records the end of the open run. The workers' reports come first, since a Job can be deleted before its end is seen. */
export function closeRunIfEnded(checkpointSpec: CheckpointSpec, facts: RunFacts): CheckpointSpec {
  const run = openRun(checkpointSpec);
  if (!run) return checkpointSpec;
  const workers = facts.state?.workers ?? {};
  const job = facts.workloads.find((workload) => workload.metadata.name === checkpointSpec.workload?.name);
  if (isRunComplete(workers, run.id) || job?.ended?.succeeded) return finishRun(checkpointSpec, 'Complete', facts);

  const healths = Object.values(workers).flatMap((entry) =>
    entry.run === run.id ? [healthFromReport(entry.report)] : [],
  );
  const reported = healths.find(({ phase }) => phase === 'Failed' || phase === 'Stalled');
  if (reported) return finishRun(checkpointSpec, 'Failed', facts, reported);
  if (!job?.ended) return checkpointSpec;
  if (job.ended.reason === 'DeadlineExceeded') {
    const { lastError } = facts;
    // Status has whole seconds.
    const cause =
      lastError && Date.parse(lastError.at) > Date.parse(run.startedAt) - 1000
        ? `. Its last error was ${lastError.reason}: ${lastError.message}`
        : '';
    return finishRun(
      checkpointSpec,
      'Failed',
      facts,
      warning('Failed', 'DeadlineExceeded', `The run took longer than spec.deadline${cause}`),
    );
  }
  const exit = latestExit(facts.pods.filter((pod) => pod.workload === job.metadata.name));
  return finishRun(checkpointSpec, 'Failed', facts, exit ?? warning('Failed', job.ended.reason, job.ended.message));
}

/** A new or edited schedule counts its slots from now. */
function trackSchedule(
  checkpointSpec: CheckpointSpec,
  { controls, writer }: DesiredState,
  now: number,
): CheckpointSpec {
  const hash = controls.schedule && stableHash([controls.schedule, writer.spec.timeZone ?? 'UTC']);
  if (hash === checkpointSpec.schedule?.hash) return checkpointSpec;
  return { ...checkpointSpec, schedule: hash ? { hash, after: iso(now) } : undefined };
}

type Start = Pick<RunRecord, 'cause' | 'dueAt' | 'rollback' | 'runDate'>;

/**
 * The `runDate` that was set together with a new token. One that is merely left over from the last token does not count,
 * unless the new token names it.
 */
function backfillDate(
  { runTokens, runDate: earlier }: CheckpointSpec,
  { runToken, runDate }: DesiredState['controls'],
): string | undefined {
  return runDate !== undefined && isNewToken(runTokens, runToken) && (runDate !== earlier || runToken.includes(runDate))
    ? runDate
    : undefined;
}

/** Whether a control asks for a run that has not begun. */
export function isRunOwed(
  { runTokens, rollbackTokens, resetTokens }: CheckpointSpec,
  { runToken, rollback, resetCheckpoint }: DesiredState['controls'],
): boolean {
  return (
    isNewToken(runTokens, runToken) ||
    isNewToken(rollbackTokens, rollback?.token) ||
    isNewToken(resetTokens, resetCheckpoint?.token)
  );
}

/** Why a run should start now, if one should. No run is open. */
function dueRun(
  checkpointSpec: CheckpointSpec,
  desired: DesiredState,
  now: number,
  justReset: boolean,
): Start | undefined {
  const { schedule, runToken } = desired.controls;
  const last = checkpointSpec.runs?.[0];
  const changed = last?.definition !== desired.dataHash;
  const unfinished = last !== undefined && last.outcome !== 'Complete';
  // A retry keeps the failed run's due time, so it reads the same day's files.
  const start = (cause: Start['cause']): Start => {
    const isBackfill = last?.runDate !== undefined && last.runDate === desired.controls.runDate;
    const isRetry = unfinished && (schedule || !changed || isBackfill) && !(last.runDate && cause === 'RunToken');
    return isRetry ? { cause, dueAt: last.dueAt, runDate: last.runDate } : { cause, dueAt: iso(now) };
  };

  const runDate = backfillDate(checkpointSpec, desired.controls);
  if (runDate)
    return {
      cause: last ? 'RunToken' : 'Created',
      runDate,
      dueAt: momentOfDay(runDate, desired.writer.spec.timeZone ?? 'UTC'),
    };
  if (schedule && checkpointSpec.schedule) {
    const slot = latestSlot(
      schedule,
      desired.writer.spec.timeZone ?? 'UTC',
      Date.parse(checkpointSpec.schedule.after),
      now,
    );
    if (slot !== undefined) return { cause: 'Schedule', dueAt: iso(slot) };
  }
  if (!last && !schedule) return start('Created');
  if (isNewToken(checkpointSpec.runTokens, runToken)) return start('RunToken');
  if (!last || (schedule && !unfinished)) return undefined;
  // No edit undoes a rollback, or stands in for one that failed.
  if (last.rollback) return undefined;
  if (changed || (unfinished && (last.outcome === 'Superseded' || last.settings !== desired.workloadHash)))
    return start('Changed');
  // A finished run of a writer with no trigger has nothing more to do; one with a trigger may find new input.
  if (!unfinished && runModeOf(desired.writer, desired.view) === 'batch') return undefined;
  if (justReset) return start('Reset');
  return last.writerUid === checkpointSpec.writer.uid ? undefined : start('Recreated');
}

/** A rollback replaces a run that is under way. A token that a writer is created with asks for none. */
function dueRollback(
  { runs, rollbackTokens }: CheckpointSpec,
  { controls }: DesiredState,
  now: number,
): Start | undefined {
  const { rollback } = controls;
  if (!rollback || !runs?.length || !isNewToken(rollbackTokens, rollback.token)) return undefined;
  return { cause: 'Rollback', dueAt: iso(now), rollback: { token: stableHash(rollback.token), to: rollback.to } };
}

/** Closes an open run that an edit has superseded, then opens the run that is due, if any. */
export function planRuns(
  before: CheckpointSpec,
  desired: DesiredState,
  facts: RunFacts,
  justReset: boolean,
): CheckpointSpec {
  const { now, state } = facts;
  const { dataHash: definition, workloadHash: settings, controls } = desired;
  let checkpointSpec = trackSchedule(before, desired, now);
  const open = openRun(checkpointSpec);
  const rollback = dueRollback(checkpointSpec, desired, now);
  const rollbackTokens = withToken(checkpointSpec.rollbackTokens, controls.rollback?.token);
  checkpointSpec = { ...checkpointSpec, rollbackTokens };
  // An edit does not cut a rollback short, since no run would follow to finish the table.
  if (!rollback && (open?.definition === definition || open?.rollback) && runsEnd(desired.writer)) {
    return withLatestRun(checkpointSpec, { settings, writerUid: checkpointSpec.writer.uid });
  }
  if (open) checkpointSpec = finishRun(checkpointSpec, 'Superseded', facts);
  // A token that comes with a rollback gets a run of its own afterwards.
  const runToken = !rollback && isNewToken(checkpointSpec.runTokens, controls.runToken) ? controls.runToken : undefined;
  const runTokens = withToken(checkpointSpec.runTokens, runToken);
  if (!runsEnd(desired.writer)) return { ...checkpointSpec, runTokens };

  const start = rollback ?? dueRun(checkpointSpec, desired, now, justReset);
  if (!start) return checkpointSpec;
  const series = stableHash([definition, start.dueAt]);
  const run: RunRecord = {
    ...start,
    runToken,
    id: stableHash([series, now, checkpointSpec.runs?.[0]?.id]),
    series,
    definition,
    settings,
    writerUid: checkpointSpec.writer.uid,
    startedAt: iso(now),
    rowsBefore: state?.batch ? 0 : countOf(state, 'rowsWritten'),
  };
  const schedule =
    start.cause === 'Schedule' && checkpointSpec.schedule
      ? { ...checkpointSpec.schedule, after: start.dueAt }
      : checkpointSpec.schedule;
  const runDate = runToken === undefined ? checkpointSpec.runDate : controls.runDate;
  return {
    ...checkpointSpec,
    runTokens,
    runDate,
    schedule,
    runs: [run, ...(checkpointSpec.runs ?? [])].slice(0, RUNS_KEPT),
  };
}
