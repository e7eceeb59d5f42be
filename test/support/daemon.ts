import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { atExit } from './at-exit.ts';
import { eventually } from './eventually.ts';
import { tempFolder } from './folders.ts';

export interface DaemonOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  /** The path of a network namespace to run in, such as `cluster.netns`. */
  netns?: string;
}

export interface Daemon {
  pid: number;
  /** All that it has printed. */
  log(): string;
  /** Polls `check` as `eventually` does, but fails at once, with the log, if the program exits. */
  waitUntil(check: () => unknown, timeoutMs?: number): Promise<void>;
  /** Signals the program and its children, and waits for it to exit. */
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** The program and arguments that run `program` in a network namespace, if one is given. */
export function inNamespace(netns: string | undefined, program: string, args: string[]): [string, string[]] {
  return netns ? ['nsenter', [`--net=${netns}`, program, ...args]] : [program, args];
}

/** Starts a server that cannot outlive this process. */
export function startDaemon(program: string, args: string[], { cwd, env, netns }: DaemonOptions = {}): Daemon {
  const logFile = join(tempFolder(), `${basename(program)}.log`);
  const output = openSync(logFile, 'a');
  const child = spawn(...inNamespace(netns, program, args), {
    cwd,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['ignore', output, output],
  });
  closeSync(output);
  const { pid } = child.on('error', () => {});
  if (pid === undefined) throw new Error(`Cannot start ${program}`);
  child.unref();

  const signalGroup = (signal: NodeJS.Signals) => {
    try {
      process.kill(-pid, signal);
    } catch {
      // Nothing of it is left.
    }
  };
  const cleanup = atExit('kill -KILL "-$1"', String(pid));
  let running = true;
  const exited = new Promise<void>((resolve) =>
    child.once('exit', () => {
      running = false;
      signalGroup('SIGKILL');
      cleanup.cancel();
      resolve();
    }),
  );
  const log = () => readFileSync(logFile, 'utf8');

  return {
    pid,
    log,
    async waitUntil(check, timeoutMs = 60_000) {
      try {
        await eventually(() => !running || check(), { timeoutMs });
        if (!running) throw new Error(`exited with ${child.signalCode ?? child.exitCode}`);
      } catch (error) {
        signalGroup('SIGKILL');
        throw new Error(`${basename(program)} is not ready: ${error}\n${log().slice(-6000)}`, { cause: error });
      }
    },
    async stop(signal = 'SIGKILL') {
      child.ref();
      if (running) signalGroup(signal);
      await exited;
    },
  };
}
