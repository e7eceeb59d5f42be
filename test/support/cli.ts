import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { atExit } from './at-exit.ts';
import { projectRoot } from './folders.ts';

export interface CliOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  input?: string;
}

export interface CliResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface RunningCli {
  pid: number;
  /** What it has printed so far. */
  stdout(): string;
  stderr(): string;
  exited: Promise<CliResult>;
  stop(signal?: NodeJS.Signals): Promise<CliResult>;
}

/** Starts `sinkwright` from its sources. It cannot outlive this process. */
export function startCli(args: string[], { cwd, env, input }: CliOptions = {}): RunningCli {
  const main = join(projectRoot, 'src/cli/main.ts');
  const child = spawn(process.execPath, [main, ...args], { cwd, env: { ...process.env, ...env } });
  const cleanup = atExit('kill -KILL "$1"', String(child.pid));
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  child.stdin.on('error', () => {}).end(input);
  const exited = new Promise<CliResult>((resolve, reject) => {
    child.once('error', reject).once('close', (code, signal) => {
      cleanup.cancel();
      resolve({ code, signal, stdout, stderr });
    });
  });
  return {
    pid: child.pid!,
    stdout: () => stdout,
    stderr: () => stderr,
    exited,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

/** Runs `sinkwright` to its end. A failure is a result, not an exception. */
export function runCli(args: string[], options?: CliOptions): Promise<CliResult> {
  return startCli(args, options).exited;
}
