import { type Assignment, fingerprintOf } from '../api/assignment.ts';
import { NO_PROGRESS } from '../api/checkpoint.ts';
import { parseDuration } from '../api/duration.ts';
import { checkpointNameOf, traitsOf, type Writer } from '../api/resources.ts';
import { BadRows } from '../engine/bad-rows.ts';
import { type Control, Engine, type EngineParts, failureReport, type Snapshot } from '../engine/engine.ts';
import type { Timing } from '../engine/triggers.ts';
import { assemble } from './assembly.ts';
import { createDiversion } from './diversion.ts';
import type { Workplace } from './workplace.ts';

export type { Snapshot };

function timingOf(writer: Writer): Timing {
  const { pace, runForMs } = traitsOf(writer);
  const { mode, interval } = writer.spec.trigger ?? {};
  if (pace !== 'stream') return { kind: 'last', intervalMs: 0, runForMs };
  return {
    kind: mode === 'continuous' ? 'continuous' : 'timed',
    intervalMs: interval ? parseDuration(interval) : 0,
    runForMs,
  };
}

export async function engineParts(assignment: Assignment, workplace: Workplace): Promise<EngineParts> {
  const { writer, view, run } = assignment;
  const { share, scratchFolder, log } = workplace;
  const { pace, overwrites } = traitsOf(writer);
  const { badRows, maxRowsPerSecond } = writer.spec;
  const checkpointName = checkpointNameOf(writer);
  const scope = overwrites ? 'overwrite' : pace === 'batch' ? 'batch' : 'stream';
  const checkpoint = workplace.checkpointStore({
    name: checkpointName,
    fingerprint: fingerprintOf(writer, view),
    run,
    scope,
    share,
  });
  return {
    ...(await assemble(assignment, workplace, !overwrites && !checkpoint.ephemeral)),
    checkpoint,
    checkpointName,
    badRows: new BadRows(badRows, createDiversion(badRows, workplace)),
    timing: timingOf(writer),
    rowsPerSecond: maxRowsPerSecond && maxRowsPerSecond / share.count,
    patience: (problem, started) => workplace.patience(problem, started),
    scratchFolder,
    log,
  };
}

/** Runs a writer until it ends or is stopped, in a pod and in `sinkwright run` alike. Never throws. */
export async function runWriter(assignment: Assignment, workplace: Workplace, control: Control): Promise<Snapshot> {
  try {
    return await new Engine(await engineParts(assignment, workplace), control).run();
  } catch (error) {
    return { progress: NO_PROGRESS, report: failureReport(error, workplace.log) };
  }
}
