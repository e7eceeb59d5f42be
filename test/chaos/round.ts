import { restrictedNamespace } from '../servers/cluster-chart.ts';
import { eventually } from '../support/eventually.ts';
import { dealFaults, injectFaults } from './injector.ts';
import { loadRuns, loadStream, type Phases } from './loads.ts';
import { plansOf } from './plans.ts';
import { isFrozen } from './processes.ts';
import { Random } from './random.ts';
import { log } from './terminal.ts';
import type { Verification } from './verify.ts';
import type { Testbed } from './testbed.ts';
import { removeWriter, startWriter, type Writer } from './writer.ts';

export interface Round {
  seed: number;
  faults: number;
  kinds: string[];
}

export interface Outcome {
  hits: string[];
  verifications: Verification[];
}

/** New writers and tables, fed while the faults fall, and then verified. */
export async function playRound(testbed: Testbed, { seed, faults, kinds }: Round): Promise<Outcome> {
  const random = new Random(seed);
  const namespace = `seed-${seed}`;
  await testbed.cluster.apply([restrictedNamespace(namespace)]);
  const writers = await Promise.all(plansOf(seed).map((plan) => startWriter(testbed, namespace, plan)));

  const ending = new AbortController();
  const phases: Phases = { ending: ending.signal };
  const verified = Promise.all(
    writers.map(async (writer) => {
      const verification = await (writer.plan.mode ? loadRuns : loadStream)(writer, random.fork(writer.name), phases);
      for (const problem of verification.problems) log(`FAILED ${writer.name}: ${problem}`);
      if (verification.problems.length > 0) console.log(await writer.runner.describe());
      return verification;
    }),
  );
  await eventually(() => writers.every(({ plan, runner }) => plan.mode || runner.processes().length > 0), {
    timeoutMs: 180_000,
    intervalMs: 500,
  });

  const repairs: (() => Promise<unknown>)[] = [];
  const stage = { testbed, writers, random: random.fork('faults'), afterwards: repairs.push.bind(repairs) };
  const hits = await injectFaults(dealFaults(kinds, faults, random), stage);
  ending.abort();
  phases.calmSince = Date.now();
  log('The faults are over.');
  const verifications = await verified;
  const total = (count: 'rows' | 'wrongKeys' | 'late') =>
    verifications.reduce((sum, verification) => sum + verification[count], 0);
  log(`Seed ${seed}: ${total('rows')} rows, ${total('wrongKeys')} wrong keys, ${total('late')} landed late.`);

  await Promise.all([...repairs.map((repair) => repair()), ...writers.map(removeWriter)]);
  await workersEnd(testbed, namespace, writers);
  return { hits, verifications };
}

/** No worker may outlive its writer. */
async function workersEnd({ cluster }: Testbed, namespace: string, writers: Writer[]): Promise<void> {
  const left = () => writers.flatMap(({ runner }) => runner.processes());
  await eventually(() => left().length === 0, { timeoutMs: 120_000 }).catch(async () => {
    const pods = left().map((worker) => (isFrozen(worker) ? `${worker.pod} (frozen)` : worker.pod));
    const kinds = 'nodes,rediswriters,hbasestreamwriters,statefulsets,jobs,pods';
    const objects = await cluster.kubectl('get', kinds, `--namespace=${namespace}`, '--output=wide').catch(String);
    throw new Error(`These workers outlived their writers: ${pods.join(', ')}.\n${objects}`);
  });
}
