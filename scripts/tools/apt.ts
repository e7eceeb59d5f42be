import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, cacheRoot, onPath, run, withLock } from './cache.js';
import { shellWords } from './shell.ts';

const PROGRAM_FOLDERS = ['usr/bin', 'usr/sbin', 'bin', 'sbin'];
const state = join(cacheRoot, 'apt');
// Package lists of our own: this needs no root, and leaves the system's as they are.
const APT_OPTIONS = [`Dir::State::Lists=${state}/lists`, `Dir::Cache=${state}/cache`, 'Debug::NoLocking=1'].flatMap(
  (option) => ['-o', option],
);

/**
 * Unpacks Debian packages, with those of their dependencies that the system lacks, into a cache folder, and returns it.
 * Nothing is installed and no service starts. `wrappers/` there holds each program, set up to find its libraries.
 */
export function debianRoot(packages: string[]): Promise<string> {
  return cached(`debian-${packages.join('+')}`, async (root) => {
    if (!onPath('apt-get') || !onPath('dpkg-deb')) {
      throw new Error(`Install what Debian packages as ${packages.join(', ')}, and put its programs on PATH.`);
    }
    const downloads = join(root, 'downloads');
    mkdirSync(downloads);
    await withLock('apt', () => download(packages, downloads));
    for (const file of readdirSync(downloads)) await run('dpkg-deb', ['-x', join(downloads, file), root]);
    rmSync(downloads, { recursive: true });
    writeWrappers(root);
  });
}

/** The path of a program: the one on PATH, otherwise that of the unpacked Debian packages. */
export async function debianProgram(program: string, packages: string[]): Promise<string> {
  return onPath(program) ?? join(await debianRoot(packages), 'wrappers', program);
}

let listsAreFresh = false;

async function download(packages: string[], folder: string): Promise<void> {
  const apt = (...args: string[]) => run('apt-get', [...APT_OPTIONS, ...args], { cwd: folder, env: { LC_ALL: 'C' } });
  if (!listsAreFresh) {
    for (const part of ['lists/partial', 'cache/archives/partial']) mkdirSync(join(state, part), { recursive: true });
    await apt('update');
    listsAreFresh = true;
  }
  const plan = await apt('install', '--simulate', '--no-install-recommends', ...packages);
  // An upgrade reads "Inst name [old version]": the system's own copy of those will do.
  const missing = [...plan.matchAll(/^Inst (\S+) \(/gm)].map((match) => match[1]);
  await apt('download', ...new Set([...packages, ...missing]));
}

const existing = (root: string, folders: string[]) => folders.map((folder) => join(root, folder)).filter(existsSync);

/** Where the shared libraries of a `debianRoot` are. */
export function libraryFolders(root: string): string[] {
  return existing(root, ['usr/lib', 'lib']).flatMap((folder) => [
    folder,
    ...readdirSync(folder)
      .filter((name) => name.includes('-linux-'))
      .map((name) => join(folder, name)),
  ]);
}

function writeWrappers(root: string): void {
  const libraries = libraryFolders(root);
  const environment = libraries.length > 0 ? `export LD_LIBRARY_PATH=${shellWords([libraries.join(':')])}\n` : '';
  mkdirSync(join(root, 'wrappers'));
  for (const folder of existing(root, PROGRAM_FOLDERS)) {
    for (const program of readdirSync(folder)) {
      const script = `#!/bin/sh\n${environment}exec ${shellWords([join(folder, program)])} "$@"\n`;
      writeFileSync(join(root, 'wrappers', program), script, { mode: 0o755 });
    }
  }
}
