import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { basename, join } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { run } from '../scripts/tools/cache.js';
import { projectRoot } from '../test/support/folders.ts';
import type { Case } from './case.ts';
import { cpuSecondsOf } from './measure.ts';
import { type Result, type Side, table } from './report.ts';

const ALL = readdirSync(join(import.meta.dirname, 'cases'))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'))
  .sort();

async function runCase(name: string, runs: number): Promise<Result> {
  const { title, target, warmUps = 0, setUp }: Case = (await import(`./cases/${name}.ts`)).default;
  console.error(`\n${name}: ${title}`);
  const comparison = await setUp();
  const contenders = [comparison.baseline, comparison.subject];
  const sides: Side[] = contenders.map((contender) => ({
    name: contender.name,
    rows: contender.rows ?? comparison.rows,
    runs: [],
  }));
  const storeCpu = () => (comparison.storePids ? cpuSecondsOf(comparison.storePids) : NaN);
  try {
    for (let round = -warmUps; round < runs; round++) {
      // Taking turns to go first keeps a drift in the server from favouring one side.
      for (const index of round % 2 === 0 ? [0, 1] : [1, 0]) {
        await comparison.reset?.();
        const before = storeCpu();
        const measurement = { ...(await contenders[index].run()), storeCpuSeconds: storeCpu() - before };
        await comparison.verify(contenders[index]);
        if (round >= 0) sides[index].runs.push(measurement);
        const label = round < 0 ? 'warm-up' : `run ${round + 1}`;
        console.error(`  ${label.padEnd(8)} ${measurement.seconds.toFixed(2).padStart(7)} s  ${sides[index].name}`);
      }
    }
  } finally {
    await comparison.stop?.();
  }
  return { name, target, baseline: sides[0], subject: sides[1] };
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

program
  .name('npm run bench --')
  .argument('[names...]', `cases, or the starts of their names: ${ALL.join(', ')}`)
  .option('--runs <count>', 'counted runs of each side', count, 3)
  .showHelpAfterError()
  .parse();
const { runs } = program.opts();
const matching = (start: string) => (ALL.includes(start) ? [start] : ALL.filter((name) => name.startsWith(start)));
for (const start of program.args) if (matching(start).length === 0) program.error(`There is no case "${start}".`);

const load = loadavg()[0].toFixed(1);
await run(join(projectRoot, 'node_modules/.bin/tsc'), ['--noCheck'], { cwd: projectRoot });
const results: Result[] = [];
for (const name of program.args.length > 0 ? new Set(program.args.flatMap(matching)) : ALL) {
  try {
    results.push(await runCase(name, runs));
    // All cases take hours, so each gives its figures at once.
    console.error(table(results.slice(-1)));
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
}
console.log(`\n${table(results)}\n`);
console.log(`Medians of ${runs} alternating runs, whole process. Speed is our rate over the baseline's.`);
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, load ${load} at the start, Node ${process.versions.node}.`,
);
// A case whose set-up failed may have left a client open.
process.exit();
