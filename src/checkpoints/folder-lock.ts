import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf, messageOf, Problem } from '../support/problem.ts';

const LOCK_FILE = 'lock';
const LEASE_MS = 1000;

/** By file. It names only the process, so it cannot keep two writers of one process apart. */
const heldHere = new Map<string, FolderLock>();

function isAlive(holder: string): boolean {
  const [pid, host] = holder.split('@');
  // A process on another machine cannot be checked, so it counts as alive.
  if (host !== hostname()) return true;
  // In a container, each run has the same process id as the last.
  if (Number(pid) === process.pid) return false;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

export async function readIfThere(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Runs a file operation in a checkpoint's folder, and reports its failure as the checkpoint's. */
export async function inFolder<T>(folder: string, operation: () => Promise<T>): Promise<T> {
  try {
    return await operation();
  } catch (error) {
    if (error instanceof Problem) throw error;
    const message = `Checkpoint ${folder} cannot be used: ${messageOf(error)}`;
    throw new Problem('blocked', 'CheckpointUnavailable', message, { cause: error });
  }
}

/** A file that names the one process that may use a checkpoint's folder. */
export class FolderLock {
  readonly holder = `${process.pid}@${hostname()}`;
  private readonly folder: string;
  private readonly file: string;
  private checkedAt = 0;

  constructor(folder: string) {
    this.folder = folder;
    this.file = join(folder, LOCK_FILE);
  }

  async acquire(): Promise<void> {
    if ((heldHere.get(this.file) ?? this) !== this) {
      const message = `Checkpoint ${this.folder} is in use by another writer of this run. Give each its own options.checkpointLocation`;
      throw new Problem('blocked', 'CheckpointInUse', message);
    }
    heldHere.set(this.file, this);
    await inFolder(this.folder, () => this.createFile()).catch((error: unknown) => {
      heldHere.delete(this.file);
      throw error;
    });
  }

  /** Throws `Fenced` once the lock is another's. */
  async check(): Promise<void> {
    const startedAt = performance.now();
    if ((await inFolder(this.folder, () => readIfThere(this.file))) !== this.holder)
      throw new Problem('fatal', 'Fenced', `Checkpoint ${this.folder} was removed or taken by another process`);
    this.checkedAt = startedAt;
  }

  /** The same, but it reads the file at most once a second. */
  async checkLease(): Promise<void> {
    if (performance.now() - this.checkedAt >= LEASE_MS) await this.check();
  }

  async release(): Promise<void> {
    if (heldHere.get(this.file) !== this) return;
    await this.check()
      .then(() => rm(this.file))
      .catch(() => undefined);
    heldHere.delete(this.file);
  }

  private async createFile(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    const holder = await readIfThere(this.file);
    if (holder && isAlive(holder)) throw this.inUseBy(holder);
    if (holder !== undefined) await rm(this.file, { force: true });
    // A link appears with its content, and only if the name is free.
    const own = `${this.file}.${process.pid}`;
    await writeFile(own, this.holder);
    try {
      await link(own, this.file);
    } catch (error) {
      throw codeOf(error) === 'EEXIST' ? this.inUseBy(await readIfThere(this.file)) : error;
    } finally {
      await rm(own);
    }
  }

  private inUseBy(holder: string | undefined): Problem {
    const message = `Checkpoint ${this.folder} is in use by process ${holder}. If that is gone, remove ${this.file}`;
    return new Problem('blocked', 'CheckpointInUse', message);
  }
}
