// Works out what the checkpoint's spec should be. Pure.
import { fingerprintOf } from '../../api/worker/assignment.ts';
import { type CheckpointState, mismatchOf } from '../../api/checkpoint/state.ts';
import { runModeOf } from '../../api/sources/pairing.ts';
import { runsEnd } from '../../api/writers/runs.ts';
import {
  HOW_TO_RESET,
  type CheckpointSpec,
  CHECKPOINT_SPEC_VERSION,
  RESTORED_UID,
} from '../../api/checkpoint/writer-checkpoint.ts';
import { hasEnded } from './lost-nodes.ts';
import { type DesiredState, locationOf, type Resolution } from './desired-state.ts';
import { workloadName } from '../resources/names.ts';
import type {
  CheckpointObject,
  ReportObject,
  WarningEvent,
  WorkerPod,
  Workload,
  WriterObject,
} from '../watch/objects.ts';
import { resetState } from './reset.ts';
import { closeRunIfEnded, isNewToken, iso, openRun, planRuns, withLatestRun, withToken } from './runs.ts';
import { readCheckpoint, withReports } from './stored.ts';
import { normal, warning, type Health } from './health.ts';

/** All that is known of one writer. */
export interface Observation {
  writer: WriterObject;
  resolution: Resolution;
  checkpoint: CheckpointObject | undefined;
  /** Another writer that owns the checkpoint and still names it. */
  conflictingWriter: WriterObject | undefined;
  workloads: Workload[];
  pods: WorkerPod[];
  warnings: WarningEvent[];
  reports: ReportObject[];
  /** Few enough other streams are restarting for new worker settings. */
  mayRestart: boolean;
  /** A hash of the administrator's settings for workers. */
  settingsHash: string;
  now: number;
}

export interface Plan {
  /** Absent where the checkpoint is not this writer's to use. */
  checkpointSpec?: CheckpointSpec;
  state?: CheckpointState;
  /** `state` is the result of a reset, and is to be stored. */
  resets?: boolean;
  /** Why no workload may start. */
  blocker?: Health;
}

export const isSuspended = (writer: WriterObject): boolean => writer.spec.suspend === true;

/** Until when a pod blocks its replacement. A deleted one is given up soon after its grace period: its node may be lost. */
export function blocksUntil(pod: WorkerPod): number {
  if (hasEnded(pod)) return 0;
  return pod.metadata.deletionTimestamp ? Date.parse(pod.metadata.deletionTimestamp) + 5000 : Infinity;
}

function withOwner(stored: CheckpointSpec | undefined, writer: WriterObject): CheckpointSpec {
  const { name, uid } = writer.metadata;
  // Never the stored location: it decides which checkpoint the workers get rights to, and they can rewrite it.
  const identity = {
    version: CHECKPOINT_SPEC_VERSION,
    location: locationOf(writer),
    writer: { kind: writer.kind, name, uid },
    orphanedAt: undefined,
  };
  if (stored?.writer.uid === uid) return { ...stored, ...identity };
  // A new writer waits for its first slot, even with a token.
  const token = writer.spec.schedule && typeof writer.spec.runToken === 'string' ? writer.spec.runToken : undefined;
  const runTokens = stored ? stored.runTokens : withToken(undefined, token);
  // The day of that token is spent with it.
  const runDate = !stored && token && typeof writer.spec.runDate === 'string' ? writer.spec.runDate : stored?.runDate;
  const taken = {
    ...stored,
    ...identity,
    runTokens,
    runDate,
    schedule: undefined,
    workload: undefined,
    checked: undefined,
  };
  return stored?.runs?.[0]?.writerUid === RESTORED_UID ? withLatestRun(taken, { writerUid: uid }) : taken;
}

function mismatch(
  state: CheckpointState | undefined,
  { writer, view }: DesiredState,
  location: string,
): Health | undefined {
  const changed = state && runModeOf(writer, view) !== 'batch' ? mismatchOf(state, fingerprintOf(writer, view)) : [];
  if (changed.length === 0) return undefined;
  const message = `Checkpoint ${location.slice(0, 300)} was made for another ${changed.join(' and ')}. ${HOW_TO_RESET}`;
  return warning('Stalled', 'CheckpointMismatch', message);
}

/** Between its runs, a scheduled writer tries any settings that no run has tried. */
function withCheck(
  checkpointSpec: CheckpointSpec,
  { workloadHash }: DesiredState,
  { writer, workloads, now }: Observation,
): CheckpointSpec {
  const idle = { ...checkpointSpec, workload: undefined };
  if (!checkpointSpec.schedule || [checkpointSpec.checked, checkpointSpec.runs?.[0]?.settings].includes(workloadHash))
    return idle;
  const name = workloadName(writer, [workloadHash, 'check']);
  if (workloads.some(({ metadata, ended }) => metadata.name === name && ended?.succeeded))
    return { ...idle, checked: workloadHash };
  return name === checkpointSpec.workload?.name
    ? checkpointSpec
    : { ...checkpointSpec, workload: { name, since: iso(now), isCheck: true } };
}

function withWorkload(checkpointSpec: CheckpointSpec, desired: DesiredState, observation: Observation): CheckpointSpec {
  const { writer, now } = observation;
  const run = openRun(checkpointSpec);
  if (runsEnd(desired.writer) && !run) return withCheck(checkpointSpec, desired, observation);
  const name = workloadName(writer, [desired.workloadHash, run?.id ?? checkpointSpec.runTokens?.[0]]);
  return name === checkpointSpec.workload?.name
    ? checkpointSpec
    : { ...checkpointSpec, workload: { name, since: iso(now) } };
}

export function plan(observation: Observation): Plan {
  const { writer, resolution, conflictingWriter, workloads, pods, now } = observation;
  // Leave a checkpoint alone if it is another writer's, or cannot be read.
  if (conflictingWriter) {
    const message = `${conflictingWriter.kind} ${conflictingWriter.metadata.name} uses checkpoint ${locationOf(writer).slice(0, 300)}. Give this writer another options.checkpointLocation`;
    return { blocker: warning('Stalled', 'CheckpointInUse', message) };
  }
  const stored = readCheckpoint(observation.checkpoint);
  if (stored.unusable) return { blocker: stored.unusable };
  const { desired } = resolution;
  // A writer that cannot run neither makes a checkpoint nor takes one over.
  if (!desired && stored.checkpointSpec?.writer.uid !== writer.metadata.uid) return { blocker: resolution.blocker };

  // Record the end of the last run, and take ownership.
  let state = stored.state && withReports(stored.state, observation.reports);
  let checkpointSpec = withOwner(
    stored.checkpointSpec &&
      closeRunIfEnded(stored.checkpointSpec, { state, workloads, pods, now, lastError: writer.status?.lastError }),
    writer,
  );
  // Slots that pass during a suspension get no catch-up run.
  if (isSuspended(writer)) checkpointSpec = { ...checkpointSpec, schedule: undefined, workload: undefined };
  const halted = (blocker?: Health): Plan => ({
    checkpointSpec: { ...checkpointSpec, workload: undefined },
    state,
    blocker,
  });
  if (!desired)
    return resolution.stops ? halted(resolution.blocker) : { checkpointSpec, state, blocker: resolution.blocker };

  // Reset the checkpoint if asked to. Otherwise, check that it fits the spec.
  const token = desired.controls.resetCheckpoint?.token;
  const resets = isNewToken(checkpointSpec.resetTokens, token);
  if (resets) {
    const busy = workloads.some((workload) => !workload.ended) || pods.some((pod) => blocksUntil(pod) > now);
    // A reset also waits out a suspension. Otherwise the run that follows it would never start.
    if (busy || isSuspended(writer))
      return halted(normal('Stopping', 'Resetting', 'Stopping the workers to reset the checkpoint'));
    state = resetState(state, desired, now);
    checkpointSpec = {
      ...withLatestRun(checkpointSpec, { rowsBefore: 0 }),
      resetTokens: withToken(checkpointSpec.resetTokens, token),
    };
  } else {
    const blocker = stored.damaged ?? mismatch(state, desired, checkpointSpec.location);
    if (blocker || isSuspended(writer)) return halted(blocker);
  }

  // Open the run that is due, and name the workload that may use the checkpoint.
  checkpointSpec = planRuns(checkpointSpec, desired, { state, workloads, pods, now }, resets);
  return { checkpointSpec: withWorkload(checkpointSpec, desired, observation), state, resets };
}
