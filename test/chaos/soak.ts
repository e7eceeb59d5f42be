import assert from 'node:assert/strict';
import { readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { pathOf } from '../../src/kubernetes/resources.ts';
import { restrictedNamespace } from '../servers/cluster-chart.ts';
import { eventually } from '../support/eventually.ts';
import { loseSecondNode } from './faults/control-plane.ts';
import { loadRuns, type Phases } from './loads.ts';
import { inCluster } from './in-cluster.ts';
import { type Sample, trendOf } from './flatness.ts';
import type { Row } from './model.ts';
import type { Plan } from './plans.ts';
import { operators, procFile } from './processes.ts';
import { Random } from './random.ts';
import { RowMaker } from './rows.ts';
import { log, wholeNumber } from './terminal.ts';
import { type Verification, verifyStream, wrongCounts } from './verify.ts';
import { startTestbed, type Testbed } from './testbed.ts';
import { startWriter, type Writer } from './writer.ts';

const ROWS_PER_SECOND = 300;
const KEYS = 20_000;
/** A checkpoint remembers each file for as long as it is there. */
const FILES_KEPT = 120;
const SAMPLE_EVERY_MS = 5000;

const PAIRS: Plan[] = [
  ...(['csv', 's3', 'kafka', 'redisStream'] as const).flatMap((input): Plan[] => [
    { input, store: 'cluster', work: 'changes' },
    { input, store: 'hbase', work: 'changes' },
  ]),
  { input: 'hdfs', store: 'sentinel', work: 'changes', model: 'string' },
  { input: 'kafkaAvro', store: 'sentinel', work: 'changes' },
  { input: 'kafka', store: 'sentinel', work: 'totals' },
];

/** Their processes come and go, so only what they store is checked, and the operator that makes their pods. */
const RESTARTED: Plan[] = [
  { input: 'kafka', store: 'sentinel', work: 'events', isOnSecondNode: true },
  { input: 'postgres', store: 'sentinel', work: 'changes', mode: 'overwrite', isVersioned: true },
  { input: 'delta', store: 'cluster', work: 'members', model: 'zset', mode: 'overwrite' },
];

const { minutes } = new Command('npm run soak --')
  .description('Runs each source into each sink under steady load, and checks that nothing grows.')
  .option('--minutes <number>', 'for how long', wholeNumber, 20)
  .parse()
  .opts<{ minutes: number }>();

function socketsOf(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).filter((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`).startsWith('socket:');
    } catch {
      return false;
    }
  }).length;
}

/** It throws if the process ends: a restart would hide any growth. */
async function watch(pid: number, until: number, checkpointBytes = async () => 0): Promise<Sample[]> {
  const samples: Sample[] = [];
  for (; Date.now() < until; await sleep(SAMPLE_EVERY_MS)) {
    const mebibytes = Number(/^VmRSS:\s+(\d+)/m.exec(procFile(pid, 'status'))?.[1]) / 1024;
    samples.push({ mebibytes, sockets: socketsOf(pid), checkpointBytes: await checkpointBytes() });
  }
  return samples;
}

function watchWriter({ api }: Testbed, { runner, namespace }: Writer, until: number): Promise<Sample[]> {
  return watch(runner.processes()[0].pid, until, async () => {
    const path = pathOf('WriterCheckpoint', namespace, (await runner.status()).checkpoint.name);
    return JSON.stringify(await api.get(path)).length;
  });
}

async function feed(writer: Writer, until: number): Promise<Verification> {
  const maker = new RowMaker(writer.plan, new Random(writer.name), KEYS);
  const rows: Row[] = [];
  for (let second = 0, start = Date.now(); Date.now() < until; second++) {
    const part = maker.rows(ROWS_PER_SECOND, writer.plan.input.startsWith('kafka') ? writer.input.laneOf(second) : '0');
    rows.push(...part);
    await writer.input.add(second, part);
    if (second >= FILES_KEPT) await writer.input.remove?.(second - FILES_KEPT);
    await sleep(Math.max(0, start + 1000 * (second + 1) - Date.now()));
  }
  const hasCaughtUp = async () => wrongCounts(writer, rows, await writer.runner.status()).length === 0;
  await eventually(hasCaughtUp, { intervalMs: 1000 }).catch(() => {});
  return verifyStream(writer, await writer.runner.status(), rows);
}

await inCluster(async (cluster) => {
  const testbed = await startTestbed(cluster);
  await cluster.apply([restrictedNamespace('soak')]);
  const writers = await Promise.all(PAIRS.map((plan) => startWriter(testbed, 'soak', plan)));
  const restarted = await Promise.all(RESTARTED.map((plan) => startWriter(testbed, 'soak', plan)));
  for (const { runner } of writers) {
    await eventually(async () => (await runner.status())?.phase === 'Running', { timeoutMs: 180_000 });
  }

  log(`${writers.length} writers take ${ROWS_PER_SECOND} rows a second each, for ${minutes} minutes.`);
  const until = Date.now() + minutes * 60_000;
  const watched = [
    ...writers.map((writer) => ({ name: writer.name, samples: watchWriter(testbed, writer, until) })),
    ...operators().map(({ pid }, index) => ({ name: `operator-${index}`, samples: watch(pid, until) })),
  ];
  const phases: Phases = { ending: AbortSignal.timeout(until - Date.now()), calmSince: until };
  const nodeLoss = sleep((until - Date.now()) / 4).then(async () => assert.ok(await loseSecondNode(testbed)));
  const verifications = await Promise.all(
    [...writers, ...restarted].map((writer) =>
      writer.plan.mode ? loadRuns(writer, new Random(writer.name), phases) : feed(writer, until),
    ),
  );
  await nodeLoss;
  const trends = await Promise.all(watched.map(async ({ name, samples }) => ({ name, ...trendOf(await samples) })));

  console.log('Medians of each quarter of the time:');
  console.table(Object.fromEntries(trends.map(({ name, quarters }) => [name, quarters])));
  const problems = [
    ...trends.flatMap(({ name, grown }) => grown.map((measure) => `${name}: ${measure} grew`)),
    ...verifications.flatMap(({ writer, problems }) => problems.map((problem) => `${writer}: ${problem}`)),
  ];
  console.log(
    problems.join('\n') || `Nothing grew, and each store holds what it must of ${verifications[0].rows} rows.`,
  );
  return problems.length > 0 ? 1 : 0;
});
