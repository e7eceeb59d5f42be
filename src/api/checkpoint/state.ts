import { z } from 'zod';

/** The format of `CheckpointState`, in a folder and in a WriterCheckpoint alike. */
export const CHECKPOINT_VERSION = 1;

const count = z.number().nonnegative();

/** Each source chooses its own keys and values. A key belongs to one file, group of files or partition. */
const cursors = z.record(z.string(), z.string());
export type Cursors = z.output<typeof cursors>;
/** Null removes a cursor. */
export type CursorChanges = Record<string, string | null>;

/** `earliest`, or a time in ISO 8601. A reset to `latest` stores its own time. */
export type StartFrom = string;

const counts = z.object({ rowsRead: count, rowsWritten: count, rowsRejected: count, rowsFiltered: count });
export type Counts = z.output<typeof counts>;

/** What an overwrite did to its table's keys. Only one that keeps versions can tell changed from unchanged. */
export const keyCounts = z.object({
  added: count.optional(),
  changed: count.optional(),
  unchanged: count.optional(),
  removed: count,
});
export type KeyCounts = z.output<typeof keyCounts>;

/** The cursor in which an overwrite with versions notes what its table holds. It outlives the run. */
export const TABLE_CURSOR = 'table';
/** The cursor that names an aggregation's state, and the commit of it whose groups the store has acknowledged. */
export const AGGREGATION_CURSOR = 'aggregation';

/** What one worker has done. It is committed together with the cursors, so a replay is never counted twice. */
const progress = counts.extend({
  /** How many commits have moved a cursor or a count. */
  batchId: count,
  committedAt: z.string().optional(),
  /** Where reading stands, for people. */
  position: z.string().optional(),
  /** The latest few bad rows: places and reasons, never values. */
  badRowSamples: z.array(z.string()).optional(),
  keys: keyCounts.optional(),
  /** A few stored keys in the sink's own form, whose absence shows that the store has lost its data. */
  probes: z.string().optional(),
  /** Set from such a loss until a reset or a reload. With `reload`, the next worker to start begins one. */
  storeLoss: z.object({ message: z.string(), reload: z.boolean() }).optional(),
});
export type Progress = z.output<typeof progress>;

export const NO_PROGRESS: Progress = { rowsRead: 0, rowsWritten: 0, rowsRejected: 0, rowsFiltered: 0, batchId: 0 };

const lag = z.object({ records: count.optional(), files: count.optional(), seconds: count.optional() });
export type Lag = z.output<typeof lag>;

/** How a worker is doing. */
export const report = z.object({
  /**
   * `Waiting`: for something that may pass by itself. `Blocked`: for something that a person must mend; the worker goes
   * on once it is. `Invalid`: the settings cannot work. `Stopped`: drained and checkpointed on request.
   */
  state: z.enum(['Starting', 'Running', 'Waiting', 'Blocked', 'Failed', 'Invalid', 'Complete', 'Stopped']),
  reason: z.string().optional(),
  message: z.string().optional(),
  /** Lately; once a run has ended, over all of it. */
  rowsPerSecond: count.optional(),
  lag: lag.optional(),
  readerSchema: z.string().optional(),
  /** What this worker reads in a run that ends, for people. */
  input: z.string().optional(),
  warnings: z.array(z.object({ reason: z.string(), message: z.string() })).optional(),
});
export type Report = z.output<typeof report>;

/** Whether this is a worker's last report. */
export function hasEnded({ state }: Pick<Report, 'state'>): boolean {
  return ['Failed', 'Invalid', 'Complete', 'Stopped'].includes(state);
}

const workerEntry = z.object({
  /** Each worker that takes over raises it. A commit with a lower value is refused. */
  epoch: count,
  /** How many workers shared the input with this one. */
  of: count,
  /** The pod or process. */
  holder: z.string(),
  /** It will send nothing more, so its successor need not wait. */
  released: z.boolean(),
  /** Earlier holders that are fenced off but may still be writing. A worker that starts now must wait for them too. */
  waitsFor: z.array(z.string()).optional(),
  /** The run that `report` is about. */
  run: z.string(),
  progress,
  report,
});
export type WorkerEntry = z.output<typeof workerEntry>;

/** Hashes of the source, target and key that the cursors belong to. */
const fingerprint = z.object({ source: z.string(), target: z.string(), key: z.string() });
export type Fingerprint = z.output<typeof fingerprint>;

export const checkpointState = z.object({
  version: z.literal(CHECKPOINT_VERSION),
  fingerprint,
  /** Set while the cursors belong to a run of a writer with no trigger. */
  batch: z.object({ run: z.string(), series: z.string(), keySalt: z.string() }).optional(),
  startFrom: z.string().optional(),
  /** The version of the input that all workers of `run` read, in the source's own words. */
  pinned: z.object({ run: z.string(), version: z.string() }).optional(),
  cursors,
  /** By worker index. Entries outlive a scale-down, since their counts still belong to the total. */
  workers: z.record(z.string(), workerEntry),
});
export type CheckpointState = z.output<typeof checkpointState>;

/** Whether every worker of this run has reported that it is complete. */
export function isRunComplete(workers: CheckpointState['workers'], run: string): boolean {
  const count = (workers[0] as WorkerEntry | undefined)?.of ?? 0;
  const done = Object.entries(workers).filter(
    ([index, entry]) =>
      Number(index) < count && entry.of === count && entry.run === run && entry.report.state === 'Complete',
  );
  return count > 0 && done.length === count;
}

/** The parts of the fingerprint that have changed, and so void a stream's cursors. None if nothing is stored yet. */
export function mismatchOf(state: Omit<CheckpointState, 'cursors'>, wanted: Fingerprint): (keyof Fingerprint)[] {
  if (state.batch || Object.values(state.workers).every((entry) => entry.progress.rowsRead === 0)) return [];
  return (['source', 'target', 'key'] as const).filter((part) => state.fingerprint[part] !== wanted[part]);
}
