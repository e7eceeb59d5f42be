import {
  type CheckpointState,
  checkpointState,
  type CursorChanges,
  isRunComplete,
  NO_PROGRESS,
  type Progress,
  type Report,
  type WorkerEntry,
} from '../api/checkpoint/state.ts';
import type { CheckpointSpec, WriterCheckpointParts } from '../api/checkpoint/writer-checkpoint.ts';
import type { CheckpointStore, RestoredCheckpoint } from '../engine/contracts/checkpoint-store.ts';
import { type ApiClient, ApiError, hasCode, type PatchOperation, pointer } from '../kubernetes/client.ts';
import { pathOf, type ApiObject } from '../kubernetes/resources.ts';
import { Problem } from '../support/problem.ts';
import { backoff, pause } from '../support/time.ts';
import { planAcquire, type AcquireRequest } from './acquire.ts';
import type { ReportPublisher } from './report-publisher.ts';
import type { WriteBudget } from './write-budget.ts';

/** A worker sends only within this long of having seen that it still holds its entry. A successor waits as long. */
export const LEASE_MS = 10_000;
/** The API server takes at most 10,000 operations in a patch. */
const MAX_CHANGES = 4000;

export interface CheckpointRef {
  namespace: string;
  checkpoint: string;
  workload: string;
  /** These outlive one attempt of a stream. */
  budget?: WriteBudget;
  publisher?: ReportPublisher;
}

/** No cursor has this key. */
const OWN_ENTRY = '';

const sizeOf = (key: string, value: string): number => JSON.stringify({ [key]: value }).length;

type Resource = ApiObject & WriterCheckpointParts;

function asCheckpointProblem(error: unknown, name: string): unknown {
  if (!(error instanceof ApiError)) return error;
  if (error.code === 413 || /too large|larger than max/.test(error.message)) {
    const advice = 'Set maxFileAge, or remove files that have been read';
    return new Problem('fatal', 'CheckpointFull', `WriterCheckpoint ${name} is too large for Kubernetes. ${advice}`);
  }
  const message = `WriterCheckpoint ${name} cannot be reached in the Kubernetes API: ${error.message}`;
  return new Problem('transient', 'CheckpointUnavailable', message, { cause: error });
}

/** Whether this worker's part of the run was finished by an earlier pod, which then died or was removed. */
export async function isAlreadyComplete(
  api: ApiClient,
  ref: CheckpointRef,
  { run, share }: Pick<AcquireRequest, 'run' | 'share'>,
): Promise<boolean> {
  const { state } = await api.get<Resource>(pathOf('WriterCheckpoint', ref.namespace, ref.checkpoint));
  const workers = checkpointState.safeParse(state).data?.workers ?? {};
  const own = workers[share.index] as WorkerEntry | undefined;
  return (
    isRunComplete(workers, run.id) || (own?.run === run.id && own.of === share.count && own.report.state === 'Complete')
  );
}

/** A checkpoint in a WriterCheckpoint resource. */
export class KubernetesCheckpointStore implements CheckpointStore {
  readonly budget: WriteBudget | undefined;
  private readonly api: ApiClient;
  private readonly ref: CheckpointRef;
  private readonly path: string;
  private readonly request: AcquireRequest;
  private readonly leaseMs: number;
  private epoch: number | undefined;
  private mustWait = false;
  /** This worker's progress, as it was last seen in the resource. */
  private stored = NO_PROGRESS;
  /** When the latest request that confirmed the epoch was sent. */
  private confirmedAt = -Infinity;
  /** The resource's size, and each cursor's part of it. Between two reads, they are worked out. */
  private bytes = 0;
  private cursorBytes = new Map<string, number>();

  constructor(api: ApiClient, ref: CheckpointRef, request: AcquireRequest, leaseMs = LEASE_MS) {
    this.api = api;
    this.ref = ref;
    this.budget = ref.budget;
    this.path = pathOf('WriterCheckpoint', ref.namespace, ref.checkpoint);
    this.request = request;
    this.leaseMs = leaseMs;
  }

  acquire(signal: AbortSignal): Promise<RestoredCheckpoint> {
    return this.withProblems(async () => {
      const { restored, waitsFor } = await this.takeEntry();
      if (waitsFor.length === 0) return restored;
      await pause(this.leaseMs, signal);
      // Without the full wait, nothing may be sent, and the next worker inherits it.
      if (signal.aborted) return restored;
      await this.update([{ op: 'remove', path: this.own('waitsFor') }]);
      this.mustWait = false;
      return restored;
    });
  }

  publish(report: Report): void {
    if (this.epoch !== undefined) this.ref.publisher?.publish(report, this.epoch);
  }

  async checkLease(): Promise<void> {
    if (this.mustWait) throw this.fenced();
    // Renew at half the lease, so that rows sent now land within it. Loop, since a slow reply may already be too old.
    while (performance.now() - this.confirmedAt > this.leaseMs / 2) await this.withProblems(() => this.readAsHolder());
  }

  commit(changes: CursorChanges, progress: Progress, report: Report): Promise<void> {
    const entry: PatchOperation[] = [
      { op: 'replace', path: this.own('progress'), value: progress },
      { op: 'replace', path: this.own('report'), value: report },
    ];
    const changed = Object.entries(changes);
    const cursors = changed.flatMap(([key, value]): PatchOperation[] => {
      const path = pointer('state', 'cursors', key);
      // Removing what is absent is an error, and a commit must be safe to repeat.
      return [{ op: 'add', path, value: value ?? '' }, ...(value === null ? [{ op: 'remove', path } as const] : [])];
    });
    this.resize(changed, progress, report);
    const attempt = (): Promise<void> =>
      changed.length > MAX_CHANGES
        ? this.replaceCursors(changes, entry)
        : this.update([...this.noCommitSince(), ...cursors, ...entry]);
    return this.withProblems(async () => {
      const { batchId, committedAt } = this.stored;
      await attempt().catch((error: unknown) => {
        // An earlier commit has landed, though its answer was lost.
        const hasMoved = this.stored.batchId !== batchId || this.stored.committedAt !== committedAt;
        if (!hasMoved || !hasCode(error, 422)) throw error;
        return attempt();
      });
      this.stored = progress;
    });
  }

  pinVersion(latest: string): Promise<string> {
    return this.withProblems(async () => {
      for (let attempt = 0; ; attempt++) {
        const resource = await this.readAsHolder();
        const { pinned } = resource.state as CheckpointState;
        if (pinned) return pinned.version;
        const value = { run: this.request.run.id, version: latest };
        try {
          await this.update([unchanged(resource), { op: 'add', path: '/state/pinned', value }]);
          return latest;
        } catch (error) {
          if (!hasCode(error, 409)) throw error;
          await pause(backoff(attempt, 20, 1000));
        }
      }
    });
  }

  async release(): Promise<void> {
    if (this.epoch === undefined) return;
    // If this fails, the successor only waits longer.
    await this.update([{ op: 'replace', path: this.own('released'), value: true }]).catch(() => undefined);
    this.epoch = undefined;
    this.confirmedAt = -Infinity;
  }

  private async takeEntry(): Promise<{ restored: RestoredCheckpoint; waitsFor: string[] }> {
    for (let attempt = 0; ; attempt++) {
      const resource = await this.api.get<Resource>(this.path);
      if ((resource.spec as Partial<CheckpointSpec> | undefined)?.workload?.name !== this.ref.workload)
        throw this.fenced();
      const { state, restored, waitsFor } = planAcquire(resource.state, this.request);
      const own = state.workers[this.request.share.index];
      if (waitsFor.length > 0) own.waitsFor = waitsFor;
      this.measure({ ...resource, state });
      const sentAt = performance.now();
      try {
        await this.patch([unchanged(resource), { op: 'add', path: '/state', value: state }]);
      } catch (error) {
        if (!hasCode(error, 409)) throw error;
        await pause(backoff(attempt, 20, 1000));
        continue;
      }
      this.epoch = own.epoch;
      this.stored = own.progress;
      this.mustWait = waitsFor.length > 0;
      this.confirmedAt = sentAt;
      return { restored, waitsFor };
    }
  }

  private async replaceCursors(changes: CursorChanges, entry: PatchOperation[]): Promise<void> {
    const resource = await this.readAsHolder();
    const merged = Object.entries({ ...(resource.state as CheckpointState).cursors, ...changes });
    const value = Object.fromEntries(merged.filter(([, cursor]) => cursor !== null));
    await this.update([unchanged(resource), { op: 'replace', path: '/state/cursors', value }, ...entry]);
  }

  /** A commit that timed out may still be on its way, and must not undo the ones after it. */
  private noCommitSince(): PatchOperation[] {
    return (['batchId', 'committedAt'] as const)
      .filter((field) => this.stored[field] !== undefined)
      .map((field) => ({ op: 'test', path: `${this.own('progress')}/${field}`, value: this.stored[field] }));
  }

  /** Changes the checkpoint only if this worker still holds its entry. */
  private async update(operations: PatchOperation[]): Promise<void> {
    const sentAt = performance.now();
    try {
      await this.patch([
        { op: 'test', path: this.own('epoch'), value: this.epoch ?? -1 },
        { op: 'test', path: this.own('holder'), value: this.request.holder },
        ...operations,
      ]);
      this.confirmedAt = sentAt;
    } catch (error) {
      // The API server does not say which operation failed.
      if (hasCode(error, 404, 422)) await this.readAsHolder();
      throw error;
    }
  }

  private async readAsHolder(): Promise<Resource> {
    const sentAt = performance.now();
    const resource = await this.api.find<Resource>(this.path);
    const own = (resource?.state as Partial<CheckpointState> | undefined)?.workers?.[this.request.share.index];
    if (!resource || own?.holder !== this.request.holder || own.epoch !== this.epoch) {
      this.confirmedAt = -Infinity;
      throw this.fenced();
    }
    this.confirmedAt = sentAt;
    this.stored = own.progress;
    this.measure(resource);
    return resource;
  }

  private async patch(operations: PatchOperation[]): Promise<void> {
    await this.api.patch(this.path, operations, { metadataOnly: true });
    this.budget?.charge(this.bytes);
  }

  private measure(resource: Resource): void {
    const { cursors, workers } = resource.state as CheckpointState;
    const { progress, report } = workers[this.request.share.index];
    this.bytes = JSON.stringify(resource).length;
    this.cursorBytes = new Map(Object.entries(cursors).map(([key, value]) => [key, sizeOf(key, value)]));
    this.cursorBytes.set(OWN_ENTRY, JSON.stringify([progress, report]).length);
  }

  /** The other workers are taken to add as much as this one. */
  private resize(changed: [string, string | null][], progress: Progress, report: Report): void {
    const sizes = changed.map(([key, value]): [string, number] => [key, value === null ? 0 : sizeOf(key, value)]);
    for (const [key, size] of [...sizes, [OWN_ENTRY, JSON.stringify([progress, report]).length] as const]) {
      const growth = size - (this.cursorBytes.get(key) ?? 0);
      this.bytes = Math.max(size, this.bytes + growth * this.request.share.count);
      if (size > 0) this.cursorBytes.set(key, size);
      else this.cursorBytes.delete(key);
    }
  }

  private own(field: keyof WorkerEntry): string {
    return pointer('state', 'workers', String(this.request.share.index), field);
  }

  private fenced(): Problem {
    return new Problem('fatal', 'Fenced', `This worker no longer holds checkpoint ${this.request.name}`);
  }

  private async withProblems<T>(call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      throw asCheckpointProblem(error, this.ref.checkpoint);
    }
  }
}

/** Makes a patch fail with 409 if the object has changed since it was read. */
function unchanged({ metadata }: ApiObject): PatchOperation {
  return { op: 'replace', path: '/metadata/resourceVersion', value: metadata.resourceVersion };
}
