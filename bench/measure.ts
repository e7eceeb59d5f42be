import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, linkSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { debianProgram } from '../scripts/tools/apt.ts';
import { onPath } from '../scripts/tools/cache.js';
import { projectRoot, tempFolder } from '../test/support/folders.ts';
import type { Contender, Measurement } from './case.ts';

export const BUILT_CLI = join(projectRoot, 'dist/cli/main.js');

export interface ProcessOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** A file to read as standard input. */
  stdin?: string;
}

/** Runs a whole process under GNU time. It must succeed. */
export async function measure(program: string, args: string[], options: ProcessOptions = {}): Promise<Measurement> {
  const time = onPath('gtime') ?? (await debianProgram('time', ['time']));
  const folder = tempFolder();
  const [usageFile, logFile] = [join(folder, 'usage'), join(folder, 'log')];
  const input = openSync(options.stdin ?? '/dev/null', 'r');
  const output = openSync(logFile, 'a');
  const start = performance.now();
  const child = spawn(time, ['--format=%U %S %M', `--output=${usageFile}`, program, ...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: [input, output, output],
  });
  const [code] = await once(child, 'exit');
  const seconds = (performance.now() - start) / 1000;
  closeSync(input);
  closeSync(output);
  if (code !== 0) throw new Error(`${program} failed (${code})\n${readFileSync(logFile, 'utf8').slice(-4000)}`);
  const [user, system, peakKiB] = readFileSync(usageFile, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, peakMiB: peakKiB / 1024 };
}

const TICKS_PER_SECOND = 100;

/** What these processes have used so far. Only Linux tells. */
export function cpuSecondsOf(pids: number[]): number {
  if (process.platform !== 'linux') return NaN;
  return pids.reduce((sum, pid) => {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11).map(Number);
    return sum + (user + system) / TICKS_PER_SECOND;
  }, 0);
}

/** A new folder with `writer.yaml` and `files` in it, so that a run finds no checkpoint. `secrets` become the Secret `bench`. */
export function writerFolder(kind: string, { secrets, ...spec }: { secrets?: object }, files: string[]): string {
  const secret = JSON.stringify({ apiVersion: 'v1', kind: 'Secret', metadata: { name: 'bench' }, stringData: secrets });
  const manifest = JSON.stringify({ apiVersion: 'sinkwright.dev/v1', kind, metadata: { name: 'bench' }, spec });
  const folder = tempFolder({ 'writer.yaml': secrets ? `${manifest}\n---\n${secret}` : manifest });
  for (const file of files) linkSync(file, join(folder, basename(file)));
  return folder;
}

/** A command of the built program, on the writer in a `writerFolder`. */
export function sinkwright(command: 'run' | 'diff', options: ProcessOptions): Promise<Measurement> {
  return measure(process.execPath, [BUILT_CLI, command, '-f', 'writer.yaml'], options);
}

/** `sinkwright run` on one writer, in a new folder each time. */
export function sinkwrightRun(kind: string, spec: object, files: string[], options?: ProcessOptions): Contender {
  return { name: 'sinkwright run', run: () => sinkwright('run', { ...options, cwd: writerFolder(kind, spec, files) }) };
}
