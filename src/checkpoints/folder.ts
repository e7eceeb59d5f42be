import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { CheckpointState, CursorChanges, Progress, Report } from '../api/checkpoint.ts';
import type { CheckpointStore, Restored } from '../engine/checkpoint-store.ts';
import { writeDurably } from '../support/durable-file.ts';
import { codeOf, messageOf, Problem } from '../support/problem.ts';
import { admit, type Claim } from './admission.ts';

const STATE_FILE = 'checkpoint.json';
const LOCK_FILE = 'lock';
const LEASE_MS = 1000;

function isAlive(holder: string): boolean {
  const [pid, host] = holder.split('@');
  // There is no asking another machine, so its process is taken to be alive.
  if (host !== hostname()) return true;
  // In a container, each run has the same process id as the last.
  if (Number(pid) === process.pid) return false;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

async function readIfThere(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** The checkpoint of `sinkwright run`: one JSON file, and a lock that names the process that is using it. */
export class FolderCheckpointStore implements CheckpointStore {
  private readonly folder: string;
  private readonly claim: Claim;
  private state: CheckpointState | undefined;
  private checkedAt = 0;

  constructor(folder: string, claim: Omit<Claim, 'holder' | 'howToReset'>) {
    this.folder = folder;
    this.claim = {
      ...claim,
      name: folder,
      holder: `${process.pid}@${hostname()}`,
      howToReset: 'To start afresh, remove that folder',
    };
  }

  async acquire(): Promise<Restored> {
    await this.onDisk(() => this.lock());
    try {
      const text = await this.onDisk(() => readIfThere(join(this.folder, STATE_FILE)));
      const { state, restored } = admit(text === undefined ? undefined : parseOrNull(text), this.claim);
      await this.store(state);
      return restored;
    } catch (error) {
      await this.release();
      throw error;
    }
  }

  async checkLease(): Promise<void> {
    if (performance.now() - this.checkedAt >= LEASE_MS) await this.checkLock();
  }

  async commit(changes: CursorChanges, progress: Progress, report: Report): Promise<void> {
    if (!this.state) throw new Error('The checkpoint was not acquired');
    await this.checkLock();
    const cursors = { ...this.state.cursors };
    for (const [key, value] of Object.entries(changes)) {
      if (value === null) delete cursors[key];
      else cursors[key] = value;
    }
    const index = String(this.claim.share.index);
    const workers = { ...this.state.workers, [index]: { ...this.state.workers[index], progress, report } };
    await this.store({ ...this.state, cursors, workers });
  }

  async release(): Promise<void> {
    await this.checkLock()
      .then(() => rm(join(this.folder, LOCK_FILE)))
      .catch(() => undefined);
  }

  private async store(state: CheckpointState): Promise<void> {
    await this.onDisk(() => writeDurably(join(this.folder, STATE_FILE), `${JSON.stringify(state, undefined, 2)}\n`));
    this.state = state;
  }

  private async lock(): Promise<void> {
    const lock = join(this.folder, LOCK_FILE);
    const own = `${lock}.${process.pid}`;
    await mkdir(this.folder, { recursive: true });
    const holder = await readIfThere(lock);
    if (holder && isAlive(holder)) {
      throw new Problem(
        'blocked',
        'CheckpointInUse',
        `Checkpoint ${this.folder} is in use by process ${holder}. If that is gone, remove ${lock}`,
      );
    }
    if (holder !== undefined) await rm(lock, { force: true });
    // A link appears with its content, and only if the name is free.
    await writeFile(own, this.claim.holder);
    await link(own, lock).finally(() => rm(own));
  }

  private async checkLock(): Promise<void> {
    const startedAt = performance.now();
    const holder = await this.onDisk(() => readIfThere(join(this.folder, LOCK_FILE)));
    if (holder !== this.claim.holder)
      throw new Problem('fatal', 'Fenced', `Checkpoint ${this.folder} was removed or taken by another process`);
    this.checkedAt = startedAt;
  }

  private async onDisk<T>(operation: () => Promise<T>): Promise<T> {
    try {
      return await operation();
    } catch (error) {
      if (error instanceof Problem) throw error;
      throw new Problem(
        'blocked',
        'CheckpointUnavailable',
        `Checkpoint ${this.folder} cannot be used: ${messageOf(error)}`,
      );
    }
  }
}

/** Null is no valid state, so text that is not JSON is reported as damage like any other. */
function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
