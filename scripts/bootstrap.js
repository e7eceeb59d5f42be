// usage: node scripts/bootstrap.js SCRIPT [ARG...]
// Runs a script on Node 24 with the npm packages installed. It starts on Node 20 in a fresh clone, so it is plain
// JavaScript and imports no package.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { condaProgram, NODE } from './tools/conda.js';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');

/** Whether node_modules holds what package-lock.json asks for. */
function packagesAreInstalled() {
  const record = join(root, 'node_modules/.package-lock.json');
  if (!existsSync(record)) return false;
  const packages = (file) => JSON.parse(readFileSync(file, 'utf8')).packages;
  const installed = packages(record);
  return Object.entries(packages(join(root, 'package-lock.json'))).every(
    ([path, wanted]) => path === '' || (installed[path] ? installed[path].version === wanted.version : wanted.optional),
  );
}

function runAttached(program, args) {
  const child = spawn(program, args, { cwd: root, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.once('error', reject).once('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal]));
  });
}

try {
  const node = await condaProgram('node', NODE.pin, NODE.version);
  process.env.PATH = [join(root, 'node_modules/.bin'), dirname(node), process.env.PATH].join(delimiter);
  if (
    !packagesAreInstalled() &&
    (await runAttached('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'])) !== 0
  ) {
    throw new Error('npm ci failed.');
  }
  process.exit(await runAttached(node, process.argv.slice(2)));
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
