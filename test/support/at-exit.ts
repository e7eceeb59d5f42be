import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { shellWords } from '../../scripts/tools/shell.ts';

export interface Cleanup {
  /** The shell command that does the clean-up. */
  command: string;
  cancel(): void;
}

const pending = new Set<Cleanup>();

/**
 * Runs a shell script, with `args` as `$1` and so on, when this process ends, even by SIGKILL.
 * A shell in a session of its own waits for a pipe from this process to close.
 */
export function atExit(script: string, ...args: string[]): Cleanup {
  const command = `set -- ${shellWords(args)}; ${script}`;
  const shell = spawn('sh', ['-c', `read -r cancelled || { ${command}; }`], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  shell.unref();
  (shell.stdin as Socket).unref().on('error', () => {});
  const cleanup = {
    command,
    cancel() {
      if (pending.delete(cleanup)) shell.stdin.end('\n');
    },
  };
  pending.add(cleanup);
  return cleanup;
}

/** Lets all servers and folders outlive this process. Returns the shell script that removes them. */
export function keepEverything(): string {
  const cleanups = [...pending].reverse();
  for (const cleanup of cleanups) cleanup.cancel();
  return cleanups.map((cleanup) => `${cleanup.command}\n`).join('');
}
