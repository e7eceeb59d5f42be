import { type AssignedRun, stableHash } from '../../api/worker/assignment.ts';
import type { CheckpointState } from '../../api/checkpoint/state.ts';
import { POD_ASSIGNMENT_VERSION, type PodAssignment } from '../../api/worker/pod-contract.ts';
import { nextSlot } from '../../api/writers/schedule.ts';
import type { WriterStatus } from '../../api/status.ts';
import type { CheckpointSpec } from '../../api/checkpoint/writer-checkpoint.ts';
import { keptUntil, unwantedWorkloads } from './cleanup.ts';
import { afterLostNode, lostNodeHealth, overdueAt } from './lost-nodes.ts';
import { planRollout } from './rollout.ts';
import { diagnose, lateAt, type ObservedWorkload, STARTING, unreadyAt } from './diagnosis.ts';
import type { DesiredState } from './desired-state.ts';
import { accessName, checkpointObjectName } from '../resources/names.ts';
import type { WorkerPod, Workload, WriterObject } from '../watch/objects.ts';
import { blocksUntil, isSuspended, type Observation, type Plan, plan } from './plan.ts';
import { openRun } from './runs.ts';
import { statusOf } from '../status/index.ts';
import { countOf } from './stored.ts';
import { normal, warning, type Health } from './health.ts';

/** How often a stream asks whether its turn to restart has come. */
const ROLLOUT_POLL_MS = 3000;

export type Action =
  /** The checkpoint's spec is written before anything acts on it. `state` is given only for a reset. */
  | { type: 'record'; checkpointSpec: CheckpointSpec; state?: CheckpointState }
  | { type: 'delete'; workloads: Workload[]; pods?: WorkerPod[] }
  | { type: 'start'; assignment: PodAssignment };

export interface Decision {
  /** The next step. After it, observe and decide again. */
  action?: Action;
  status: WriterStatus;
  /** When to decide again even if nothing changes, in milliseconds since the epoch. */
  requeueAt?: number;
}

function assignmentOf(
  { writer, view, lookups }: DesiredState,
  checkpointSpec: CheckpointSpec,
  owner: WriterObject,
): PodAssignment {
  const { name, since, isCheck } = checkpointSpec.workload as NonNullable<CheckpointSpec['workload']>;
  const revision = stableHash([name, since]);
  const run: AssignedRun = openRun(checkpointSpec) ?? { id: revision, series: revision, dueAt: since };
  const { id, series, dueAt, rollback } = run;
  return {
    version: POD_ASSIGNMENT_VERSION,
    namespace: owner.metadata.namespace,
    reports: accessName(owner),
    isCheck,
    checkpoint: checkpointObjectName(checkpointSpec.location),
    workload: name,
    run: { id, series, dueAt, rollback },
    writer: isCheck
      ? ({ ...writer, spec: { ...writer.spec, workers: 1, deadline: undefined } } as typeof writer)
      : writer,
    view,
    lookups,
  };
}

function currentWorkload(
  { workloads, pods, warnings, reports, now }: Observation,
  { checkpointSpec, state }: Plan,
): ObservedWorkload | undefined {
  const workload = workloads.find(({ metadata }) => metadata.name === checkpointSpec?.workload?.name);
  return (
    workload && {
      workload,
      pods: pods.filter((pod) => pod.workload === workload.metadata.name),
      warnings: warnings.filter((warning) => warning.workload === workload.metadata.name),
      entries: checkpointSpec?.workload?.isCheck
        ? reports
        : Object.values(state?.workers ?? {}).filter((entry) => entry.run === workload.run),
      now,
    }
  );
}

function nextAction(
  observation: Observation,
  planned: Plan,
  current: ObservedWorkload | undefined,
  restarts: boolean,
): Action | undefined {
  const { writer, resolution, checkpoint, pods, now } = observation;
  const { checkpointSpec } = planned;
  const { desired } = resolution;
  // Record the plan first, so that an operator that restarts goes on with the same one.
  if (checkpointSpec && stableHash(checkpointSpec) !== stableHash(checkpoint?.spec)) {
    return { type: 'record', checkpointSpec, state: planned.resets ? planned.state : undefined };
  }
  // Delete the workloads that are outdated or no longer wanted.
  const unwanted = unwantedWorkloads(observation, planned, current, restarts);
  const lost = pods.filter((pod) => overdueAt(pod) <= now && !pod.isForced);
  if (unwanted.length + lost.length > 0) return { type: 'delete', workloads: unwanted, pods: lost };
  // Start the wanted workload, once all earlier pods have stopped.
  if (!desired || !checkpointSpec?.workload || current || pods.some((pod) => blocksUntil(pod) > now)) return undefined;
  return { type: 'start', assignment: assignmentOf(desired, checkpointSpec, writer) };
}

function writerHealth(
  { writer, pods, now }: Observation,
  { checkpointSpec, blocker, state }: Plan,
  current?: ObservedWorkload,
): Health {
  const draining = pods.some((pod) => blocksUntil(pod) > now);
  if (isSuspended(writer)) {
    return draining
      ? normal('Stopping', 'Suspending', 'Waiting for the workers to stop')
      : normal('Suspended', 'Suspended', 'spec.suspend is set');
  }
  if (blocker) return blocker;
  const lost = checkpointSpec?.workload && lostNodeHealth(pods, now);
  if (lost) return lost;
  const health = current && afterLostNode(diagnose(current), writer.status?.lastError, now);
  if (checkpointSpec?.workload?.isCheck && !health?.isError)
    return normal('Pending', 'Checking', 'A worker tries the settings, and writes nothing');
  // A pod's exit can be seen before its report. Whoever waits for `Failed` must then find the run's end in the history.
  if (health?.phase === 'Failed' && openRun(checkpointSpec)) return { ...health, phase: 'Stopping' };
  if (health) return health;
  if (checkpointSpec?.workload)
    return draining ? normal('Stopping', 'Restarting', 'Waiting for the earlier workers to stop') : STARTING;
  const last = checkpointSpec?.runs?.[0];
  if (last?.outcome === 'Failed') return warning('Failed', last.reason, last.message);
  if (checkpointSpec?.schedule) return normal('Scheduled', 'Scheduled', 'Waiting for the next slot of spec.schedule');
  const total = countOf(state, 'rowsWritten');
  const inAll = total > (last?.rowsWritten ?? 0) ? `, ${total} in all` : '';
  const removed = last?.keys ? `, and removed ${last.keys.removed} keys` : '';
  return normal('Complete', 'Complete', `The run wrote ${last?.rowsWritten} rows${inAll}${removed}`);
}

/**
 * The next step for one writer, and its status. Pure. `refusal` is why the API server turned down the last step.
 */
export function decide(observation: Observation, refusal?: Health): Decision {
  const { resolution, workloads, pods, now } = observation;
  const wanted = plan(observation);
  const current = currentWorkload(observation, wanted);
  const { planned, restarts, waits } = planRollout(observation, wanted, current);
  const { checkpointSpec } = planned;
  const { controls, writer } = resolution.desired ?? {};
  const nextRunAt =
    checkpointSpec?.schedule && controls?.schedule
      ? nextSlot(controls.schedule, writer?.spec.timeZone ?? 'UTC', now)
      : Infinity;
  const moments = [
    nextRunAt,
    ...workloads.map((workload) => keptUntil(workload, observation, planned)),
    ...pods.flatMap((pod) => [
      blocksUntil(pod),
      unreadyAt(pod),
      overdueAt(pod),
      pod.phase === 'Pending' ? lateAt(pod) : 0,
    ]),
    waits ? now + ROLLOUT_POLL_MS : 0,
  ];
  const health = refusal ?? writerHealth(observation, planned, current);
  const { status, changesAt } = statusOf(observation, {
    ...planned,
    health,
    current,
    nextRunAt,
    waitsToRestart: waits,
  });
  const requeueAt = Math.min(...[...moments, changesAt].filter((moment) => moment > now));
  return {
    action: nextAction(observation, planned, current, restarts),
    status,
    requeueAt: requeueAt < Infinity ? requeueAt : undefined,
  };
}
