// usage: npm test [-- STAGE...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { canEmbedCluster } from '../test/servers/cluster-embedded.ts';
import { atExit } from '../test/support/at-exit.ts';
import { tempFolder } from '../test/support/folders.ts';
import { describeFailures, describeTally, type Report, sum, type Tally, tallyStage } from './tally.ts';

const reports = tempFolder();
const reportOf = (stage: string) => join(reports, `${stage}.json`);
const vitest = (project: string) => [
  ...['vitest', 'run', `--project=${project}`],
  ...['--reporter=default', '--reporter=json', `--outputFile.json=${reportOf(project)}`],
];

const STAGES: Record<string, string[]> = {
  lint: ['eslint', '--max-warnings=0', '.'],
  format: ['prettier', '--check', '**/*.{ts,js}'],
  types: ['tsc', '--noEmit'],
  unit: vitest('unit'),
  integration: vitest('integration'),
  e2e: vitest('e2e'),
  chaos: [process.execPath, 'test/chaos/main.ts', '--kept=short'],
};

async function runStage(stage: string): Promise<{ tally: Tally; failures: string[] }> {
  const [program, ...args] = STAGES[stage];
  const child = spawn(program, args, { stdio: 'inherit' });
  const cleanup = atExit('kill "$1"', String(child.pid));
  const [code] = await once(child, 'exit').catch((error) => [console.error(error.message)]);
  cleanup.cancel();
  const path = reportOf(stage);
  const report: Report | undefined = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  return { tally: tallyStage(code === 0, report), failures: report ? describeFailures(report) : [] };
}

/** The stages that need a cluster, where none can be had. In CI they fail instead. */
const leftOut =
  process.env.CI || canEmbedCluster() ? [] : process.env.SINKWRIGHT_E2E_KUBECONFIG ? ['chaos'] : ['e2e', 'chaos'];
const isAll = process.argv.length === 2;
const stages = isAll ? Object.keys(STAGES).filter((stage) => !leftOut.includes(stage)) : process.argv.slice(2);
const unknown = stages.find((stage) => !Object.hasOwn(STAGES, stage));
if (unknown !== undefined) {
  console.error(`There is no stage "${unknown}". Choose from: ${Object.keys(STAGES).join(', ')}.`);
  process.exit(2);
}

const tallies: Tally[] = [];
const allFailures: string[] = [];
const summary: string[] = [];
for (const stage of stages) {
  console.log(`\n== ${stage}`);
  const start = performance.now();
  const { tally, failures } = await runStage(stage);
  const seconds = Math.round((performance.now() - start) / 1000);
  tallies.push(tally);
  allFailures.push(...failures);
  summary.push(
    `${stage.padEnd(12)} ${(tally.failed > 0 ? 'FAILED' : 'ok').padEnd(6)} ${String(seconds).padStart(4)} s`,
  );
}
if (isAll) summary.push(...leftOut.map((stage) => `${stage.padEnd(12)} left out: its cluster needs root on Linux`));
const total = sum(tallies);
console.log(`\n${[...allFailures, summary.join('\n'), describeTally(total)].join('\n\n')}`);
process.exitCode = total.failed > 0 ? 1 : 0;
