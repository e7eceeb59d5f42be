// Builds dist/ for `npm pack` and for an install by path or git URL. It runs on Node 20, perhaps with no packages yet.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';

const TSC = 'node_modules/typescript/bin/tsc';
// Standard output is npm's: `npm pack --json` prints its result there.
const run = (args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

// npm also calls this after `npm ci`, which needs no build: Node runs the sources.
if (process.env.npm_command !== 'ci') {
  // A global install of a folder or a git URL brings no packages into it.
  if (!existsSync(TSC)) {
    const here = ['--global=false', '--location=project', `--prefix=${process.cwd()}`];
    run([process.env.npm_execpath, 'ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
  }
  rmSync('dist', { recursive: true, force: true });
  run([TSC, '--noCheck']);
}
