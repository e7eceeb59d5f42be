// Plain JavaScript, as is conda.js: the bootstrap loads both on a Node that cannot run TypeScript.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const cacheRoot = resolve(
  process.env.SINKWRIGHT_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sinkwright'),
);

/**
 * Returns the cache folder `name`, which `fill` populates on first use. Concurrent callers wait for the first.
 * A marker, not a rename, says that it is whole, because a conda prefix cannot be moved.
 * @param {string} name
 * @param {(folder: string) => Promise<unknown>} fill
 * @returns {Promise<string>}
 */
export async function cached(name, fill) {
  const folder = join(cacheRoot, name);
  const marker = join(folder, '.complete');
  if (existsSync(marker)) return folder;
  return withLock(name, async () => {
    if (existsSync(marker)) return folder;
    console.error(`Installing ${name} into ${cacheRoot}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await fill(folder);
    writeFileSync(marker, '');
    return folder;
  });
}

/**
 * Runs `action` while no other caller, in any process, holds the lock `name`.
 * @template T
 * @param {string} name
 * @param {() => Promise<T>} action
 * @returns {Promise<T>}
 */
export async function withLock(name, action) {
  const lock = join(cacheRoot, 'locks', name);
  mkdirSync(dirname(lock), { recursive: true });
  while (!tryLock(lock)) {
    // A second lock, so that two waiters cannot both clear a dead holder's lock and each take it.
    if (isAbandoned(lock) && tryLock(`${lock}.clearing`)) {
      if (isAbandoned(lock)) rmSync(lock, { force: true });
      rmSync(`${lock}.clearing`);
    }
    await sleep(100);
  }
  try {
    return await action();
  } finally {
    rmSync(lock, { force: true });
  }
}

function tryLock(lock) {
  const claim = `${lock}.${process.pid}`;
  writeFileSync(claim, String(process.pid));
  try {
    linkSync(claim, lock);
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    return false;
  } finally {
    rmSync(claim);
  }
}

function isAbandoned(lock) {
  try {
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

/**
 * Finds a program on PATH. With `version`, the first number that `program ...args` prints must be at least `atLeast`.
 * @param {string} program
 * @param {{ args: string[], atLeast: string, banner?: RegExp }} [version]
 * @returns {string | undefined}
 */
export function onPath(program, version) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder, program))
    .find((path) => isProgram(path) && (!version || isNewEnough(path, version)));
}

function isProgram(path) {
  try {
    const stats = statSync(path);
    return stats.isFile() && (stats.mode & 0o111) !== 0;
  } catch {
    return false;
  }
}

function isNewEnough(path, { args, atLeast, banner }) {
  const { status, stdout, stderr } = spawnSync(path, args, { encoding: 'utf8', timeout: 60_000 });
  const output = `${stdout}${stderr}`;
  const found = /\d+(\.\d+)+/.exec(output)?.[0];
  if (status !== 0 || !found || (banner && !banner.test(output))) return false;
  return found.localeCompare(atLeast, 'en', { numeric: true }) >= 0;
}

/**
 * Runs a program to its end and returns its standard output. A failure throws with what it printed.
 * @param {string} program
 * @param {string[]} args
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv, input?: string | Buffer }} [options] `env` adds to this process's
 * @returns {Promise<string>}
 */
export function run(program, args, { cwd, env, input } = {}) {
  return new Promise((fulfil, reject) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 29 };
    const child = execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return fulfil(stdout);
      const output = `${stdout.slice(-4000)}${stderr.slice(-4000)}`;
      reject(new Error(`${[program, ...args].join(' ')} failed (${error.signal ?? error.code})\n${output}`));
    });
    // A program may exit without reading its input; its exit code says whether that is a failure.
    child.stdin.on('error', () => {}).end(input);
  });
}
