import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { debianProgram } from '../../../scripts/tools/apt.ts';
import { onPath } from '../../../scripts/tools/cache.js';
import { atExit } from '../../support/at-exit.ts';
import type { CliOptions } from '../../support/cli.ts';
import { projectRoot } from '../../support/folders.ts';

export const COLUMNS = 100;

const quote = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** Starts `sinkwright` on a pseudo-terminal, which util-linux's `script` provides. */
export async function startOnTerminal(args: string[], { cwd, env }: CliOptions = {}) {
  const script = onPath('script') ?? (await debianProgram('script', ['bsdutils']));
  const command = [process.execPath, join(projectRoot, 'src/cli/main.ts'), ...args].map(quote).join(' ');
  const child = spawn(
    script,
    ['--quiet', '--return', '--command', `stty cols ${COLUMNS} rows 24; exec ${command}`, '/dev/null'],
    {
      cwd,
      env: { ...process.env, SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '', FORCE_COLOR: undefined, ...env },
    },
  );
  const cleanup = atExit('kill "$1"', String(child.pid));
  child.stdin.on('error', () => {});
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  return {
    output: () => output,
    pressCtrlC: () => child.stdin.write('\x03'),
    exited: once(child, 'close').then(([code]) => (cleanup.cancel(), code as number)),
  };
}

/** The lines that stay on the screen, with their colours, once those that were drawn over are gone. */
export function screenOf(output: string): string[] {
  let lines: string[] = [];
  // eslint-disable-next-line no-control-regex
  for (const [index, part] of output.split(/\x1b\[(\d+)F\x1b\[J/).entries()) {
    lines = index % 2 === 1 ? lines.slice(0, -Number(part)) : [...lines, ...part.split('\r\n').slice(0, -1)];
  }
  return lines;
}
