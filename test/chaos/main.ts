import { Command, Option } from 'commander';
import { inCluster } from './in-cluster.ts';
import { brokenTree } from './broken-build.ts';
import { FAULTS } from './faults/all.ts';
import { KEPT_ROUNDS } from './kept-rounds.ts';
import { type Outcome, playRound, type Round } from './round.ts';
import { log, wholeNumber } from './terminal.ts';
import { startTestbed } from './testbed.ts';

const FAULTS_PER_ROUND = 500;

const options = new Command('npm run chaos --')
  .description('Runs writers against real servers under random faults, and checks what is stored.')
  .option(
    '--seed <number>',
    `decides the input and the faults; each ${FAULTS_PER_ROUND} faults take the next`,
    wholeNumber,
    1,
  )
  .option('--faults <number>', 'how many to inject', wholeNumber, 40)
  .addOption(new Option('--kinds <kinds...>', 'inject only these').choices(Object.keys(FAULTS)))
  .addOption(
    new Option('--kept <rounds>', 'play the seeds that once failed')
      .choices(Object.keys(KEPT_ROUNDS))
      .conflicts(['seed', 'faults', 'kinds']),
  )
  .option('--broken-build', 'run a build that checkpoints before the acknowledgement; succeeds only if that is noticed')
  .parse()
  .opts<{ seed: number; faults: number; kinds?: string[]; kept?: keyof typeof KEPT_ROUNDS; brokenBuild?: boolean }>();

function rounds({ seed, faults, kinds = Object.keys(FAULTS) }: typeof options): Round[] {
  return Array.from({ length: Math.ceil(faults / FAULTS_PER_ROUND) }, (_, index) => ({
    seed: seed + index,
    faults: Math.min(FAULTS_PER_ROUND, faults - index * FAULTS_PER_ROUND),
    kinds,
  }));
}

function report(outcomes: Outcome[]): void {
  const hits = outcomes.flatMap(({ hits }) => hits);
  const verifications = outcomes.flatMap(({ verifications }) => verifications);
  const sum = (values: number[]) => values.reduce((left, right) => left + right, 0);
  const byWriter = [...Map.groupBy(verifications, ({ writer }) => writer)].map(([writer, own]) => [
    writer,
    {
      rows: sum(own.map(({ rows }) => rows)),
      'wrong keys': sum(own.map(({ wrongKeys }) => wrongKeys)),
      'landed late': sum(own.map(({ late }) => late)),
      result: own.some(({ problems }) => problems.length > 0) ? 'FAILED' : 'ok',
    },
  ]);
  console.table(Object.fromEntries(byWriter));
  const byKind = [...Map.groupBy(hits.sort(), String)].map(([kind, own]) => `${own.length} ${kind}`);
  console.log(`${hits.length} faults over ${sum(verifications.map(({ rows }) => rows))} rows: ${byKind.join(', ')}.`);
}

await inCluster(
  async (cluster) => {
    const testbed = await startTestbed(cluster);
    const outcomes: Outcome[] = [];
    const failed: Round[] = [];
    for (const round of options.kept ? KEPT_ROUNDS[options.kept] : rounds(options)) {
      log(`Seed ${round.seed}: ${round.faults} faults.`);
      outcomes.push(await playRound(testbed, round));
      if (outcomes.at(-1)!.verifications.some(({ problems }) => problems.length > 0)) failed.push(round);
    }
    report(outcomes);
    if (options.brokenBuild) {
      const isNoticed = outcomes.some(({ verifications }) => verifications.some(({ wrongKeys }) => wrongKeys > 0));
      console.log(isNoticed ? 'The check noticed the broken build.' : 'The check did NOT notice the broken build.');
      return isNoticed ? 0 : 1;
    }
    for (const { seed, faults, kinds } of failed) {
      const only = kinds.length < Object.keys(FAULTS).length ? ` --kinds ${kinds.join(' ')}` : '';
      console.log(`Failed: --seed ${seed} --faults ${faults}${only}`);
    }
    return failed.length > 0 ? 1 : 0;
  },
  options.brokenBuild ? brokenTree : undefined,
);
