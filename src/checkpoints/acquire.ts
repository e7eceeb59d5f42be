import { type AssignedRun, stableHash } from '../api/worker/assignment.ts';
import {
  AGGREGATION_CURSOR,
  CHECKPOINT_VERSION,
  type CheckpointState,
  checkpointState,
  type Fingerprint,
  isRunComplete,
  mismatchOf,
  NO_PROGRESS,
  TABLE_CURSOR,
  type WorkerEntry,
} from '../api/checkpoint/state.ts';
import type { RestoredCheckpoint } from '../engine/contracts/checkpoint-store.ts';
import type { Share } from '../engine/contracts/source.ts';
import { Problem } from '../support/problem.ts';

/** Who asks for a checkpoint, and for what work. */
export interface AcquireRequest {
  /** The checkpoint's name, for messages. */
  name: string;
  /** How the user starts afresh here, for messages. */
  howToReset: string;
  fingerprint: Fingerprint;
  run: AssignedRun;
  /** Whether the cursors belong to one run (no trigger), and whether a retry of it starts over (an overwrite). */
  scope: 'stream' | 'batch' | 'overwrite';
  /** Set for an overwrite that keeps versions. */
  keepsTableCursor?: boolean;
  share: Share;
  holder: string;
}

export interface AcquirePlan {
  /** To be stored by compare-and-swap. */
  state: CheckpointState;
  /** Earlier holders whose leases must expire first. They stay in this worker's entry until it has waited. */
  waitsFor: string[];
  restored: RestoredCheckpoint;
}

function readState(stored: unknown, request: AcquireRequest): CheckpointState {
  const version = (stored as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > CHECKPOINT_VERSION) {
    const message = `Checkpoint ${request.name} has format ${version}, which needs a newer release of Sinkwright`;
    throw new Problem('invalid', 'CheckpointTooNew', message);
  }
  const result = checkpointState.safeParse(stored);
  if (result.success) return result.data;
  const field = result.error.issues[0].path.join('.') || 'its top';
  throw new Problem(
    'invalid',
    'CheckpointDamaged',
    `Checkpoint ${request.name} is damaged at ${field}. ${request.howToReset}`,
  );
}

function startAfresh(state: CheckpointState): void {
  state.cursors = {};
  delete state.pinned;
  for (const entry of Object.values(state.workers)) entry.progress = NO_PROGRESS;
}

function enterStream(state: CheckpointState, request: AcquireRequest): void {
  const changed = mismatchOf(state, request.fingerprint);
  if (changed.length > 0) {
    const message = `Checkpoint ${request.name} was made for another ${changed.join(' and ')}. ${request.howToReset}`;
    throw new Problem('invalid', 'CheckpointMismatch', message);
  }
  // A stream that began at `latest` and is mended before its first row must not begin at a later one.
  const keepsPlace = state.fingerprint.source === request.fingerprint.source && !(AGGREGATION_CURSOR in state.cursors);
  const isChanged = stableHash(state.fingerprint) !== stableHash(request.fingerprint);
  if (state.batch || (isChanged && !keepsPlace)) startAfresh(state);
  delete state.batch;
}

/** Starts all workers from the earliest input if one has asked for that. Returns whether it did. */
function beginReload(state: CheckpointState): boolean {
  const entries = Object.values(state.workers);
  if (!entries.some(({ progress }) => progress.storeLoss?.reload)) return false;
  state.cursors = {};
  state.startFrom = 'earliest';
  for (const entry of entries) entry.progress = { ...entry.progress, probes: undefined, storeLoss: undefined };
  return true;
}

function enterBatch(state: CheckpointState, { run, scope, keepsTableCursor }: AcquireRequest): void {
  // Left by a reset while the writer had a trigger. Without one, each run reads all its input.
  delete state.startFrom;
  const earlier = state.batch;
  const finished = earlier !== undefined && isRunComplete(state.workers, earlier.run);
  const resumes = scope === 'batch' && earlier?.series === run.series && (earlier.run === run.id || !finished);
  const { [TABLE_CURSOR]: table } = state.cursors as Partial<CheckpointState['cursors']>;
  // After a failed verification, going on from the cursors would complete with nothing mended.
  const isUnverified = Object.values(state.workers).some(
    (entry) => entry.run !== run.id && entry.report.reason === 'VerificationFailed',
  );
  if (!resumes || (isUnverified && earlier.run !== run.id)) startAfresh(state);
  if (keepsTableCursor && earlier && table !== undefined) state.cursors[TABLE_CURSOR] = table;
  state.batch = {
    run: run.id,
    series: run.series,
    keySalt: scope === 'overwrite' ? '' : resumes ? earlier.keySalt : run.id,
  };
}

/**
 * A pinned version holds for its own run, and for a retry that goes on from that run's cursors. The retry of a failed
 * overwrite starts over, so it reads the latest version, which may have been mended.
 */
function enter(state: CheckpointState, request: AcquireRequest): void {
  const { pinned } = state;
  const run = request.run.id;
  if (pinned && isRunComplete(state.workers, pinned.run)) delete state.pinned;
  if (request.scope === 'stream') enterStream(state, request);
  else enterBatch(state, request);
  if (pinned && (state.pinned || pinned.run === run)) state.pinned = { ...pinned, run };
}

/** Decides what a starting worker resumes from, and fences off those that it replaces. Pure. */
export function planAcquire(stored: unknown, request: AcquireRequest): AcquirePlan {
  const state: CheckpointState =
    stored === undefined
      ? { version: CHECKPOINT_VERSION, fingerprint: request.fingerprint, cursors: {}, workers: {} }
      : readState(stored, request);
  enter(state, request);
  state.fingerprint = request.fingerprint;
  const reloads = beginReload(state);

  const own = String(request.share.index);
  const waitsFor = new Set<string>();
  for (const [index, entry] of Object.entries(state.workers)) {
    // Inherit unfinished waits: a sibling that started first may have replaced the awaited holder's entry.
    for (const holder of entry.waitsFor ?? []) waitsFor.add(holder);
    if (!reloads && index !== own && entry.of === request.share.count && entry.run === request.run.id) continue;
    delete entry.waitsFor;
    if (entry.released) continue;
    // After scaling, any worker of the old set may have held some of this one's files.
    waitsFor.add(entry.holder);
    // This worker waits for it. Mark it released, so that it does not delay every later start.
    if (index !== own) Object.assign(entry, { epoch: entry.epoch + 1, released: true });
  }
  // A holder runs one worker at a time, so its earlier one is dead.
  waitsFor.delete(request.holder);
  const earlier = state.workers[own] as WorkerEntry | undefined;
  const progress = earlier?.progress ?? NO_PROGRESS;
  // A stream that retries keeps reporting its failure until it gets past it.
  const retries =
    earlier?.holder === request.holder && earlier.run === request.run.id && earlier.report.state === 'Failed';
  // The rows that a warning is about stay in the store, so it outlives a restart of the same run.
  const warnings = earlier?.run === request.run.id ? earlier.report.warnings : undefined;
  state.workers[own] = {
    epoch: (earlier?.epoch ?? 0) + 1,
    of: request.share.count,
    holder: request.holder,
    released: false,
    run: request.run.id,
    progress,
    report: retries ? earlier.report : { state: 'Starting', ...(warnings && { warnings }) },
  };
  const restored = {
    cursors: state.cursors,
    startFrom: state.startFrom,
    progress,
    warnings,
    keySalt: state.batch?.keySalt ?? '',
  };
  return { state, waitsFor: [...waitsFor], restored };
}
