import assert from 'node:assert/strict';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installChart, OPERATOR_NAMESPACE, restrictedNamespace } from '../../test/servers/cluster-chart.ts';
import { startEmbeddedCluster } from '../../test/servers/cluster-embedded.ts';
import { podProcess } from '../../test/servers/cluster-process.ts';
import { type Cluster, connectCluster } from '../../test/servers/cluster.ts';
import { eventually } from '../../test/support/eventually.ts';
import type { Case, Contender } from '../case.ts';

const WRITERS = 1000;
const RECONCILES = 10_000;

let cluster: Cluster | undefined;
let soaked = false;

async function script(mode: string): Promise<number> {
  const { kubeconfig, image, exec } = cluster!;
  const file = join(import.meta.dirname, '../operator/create-writers.ts');
  return Number(
    await exec(process.execPath, [
      file,
      kubeconfig,
      'bench',
      String(WRITERS),
      `${image.repository}:${image.tag}`,
      mode,
    ]),
  );
}

async function operatorUsage() {
  const [pod] = JSON.parse(
    await cluster!.kubectl('get', 'pods', `--namespace=${OPERATOR_NAMESPACE}`, '--output=json'),
  ).items;
  const metrics = await cluster!.kubectl(
    'get',
    `--raw=/api/v1/namespaces/${OPERATOR_NAMESPACE}/pods/${pod.metadata.name}:8080/proxy/metrics`,
  );
  const metric = (name: string) => Number(new RegExp(`^${name} (.+)`, 'm').exec(metrics)?.[1] ?? 0);
  const folder = `/proc/${podProcess(pod)}`;
  const mebibytes = (field: string) =>
    Math.round(Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`${folder}/status`, 'utf8'))![1]) / 1024);
  const isSocket = (descriptor: string) => {
    try {
      return readlinkSync(`${folder}/fd/${descriptor}`).startsWith('socket');
    } catch {
      return false;
    }
  };
  return {
    reconciles: metric('sinkwright_operator_reconcile_seconds_count\\{result="ok"\\}'),
    waiting: metric('sinkwright_operator_queue_depth'),
    cpuSeconds: metric('process_cpu_seconds_total'),
    memoryMiB: mebibytes('VmRSS'),
    peakMiB: mebibytes('VmHWM'),
    sockets: readdirSync(`${folder}/fd`).filter(isSocket).length,
  };
}

/** Prints the requests that the API server has spent the most time on. */
async function profileApiServer(): Promise<void> {
  const metrics = await cluster!.kubectl('get', '--raw=/metrics');
  const sums = metrics.matchAll(
    /^apiserver_request_duration_seconds_sum\{.*?resource="(\w+)".*?verb="(POST|PATCH|PUT|GET)".*\} (.+)/gm,
  );
  const longest = [...sums].sort((left, right) => Number(right[3]) - Number(left[3])).slice(0, 8);
  console.error(
    `  ${longest.map(([, resource, verb, seconds]) => `${verb} ${resource} ${Math.round(Number(seconds))} s`).join(', ')}`,
  );
}

/** Edits every writer again and again, and prints the operator's memory and sockets after each round. */
async function soak(): Promise<void> {
  const rounds = [];
  while (rounds.length === 0 || rounds.at(-1)!.reconciles - rounds[0].reconciles < RECONCILES) {
    await script('edit');
    await eventually(async () => (await operatorUsage()).waiting === 0, { timeoutMs: 300_000, intervalMs: 1000 });
    const usage = await operatorUsage();
    console.error(
      `  after ${usage.reconciles} reconciles: ${usage.memoryMiB} MiB (peak ${usage.peakMiB}), ${usage.sockets} sockets`,
    );
    rounds.push(usage);
  }
}

const subject: Contender = {
  name: 'the operator',
  async run() {
    await installChart(cluster!, 'operator.replicas=1');
    const before = await operatorUsage();
    const seconds = await script('operator');
    const { cpuSeconds, peakMiB } = await operatorUsage();
    return { seconds, peakMiB, cpuSeconds: cpuSeconds - before.cpuSeconds };
  },
};

export default {
  title: '1,000 writers get their Job and status, with pods left unscheduled',
  target: { peakMiB: 200 },
  setUp: async () => ({
    baseline: { name: 'a bare script', run: async () => ({ seconds: await script('bare') }) },
    subject,
    // A new cluster is quicker than deleting 8,000 objects.
    async reset() {
      await cluster?.stop();
      cluster = await connectCluster(await startEmbeddedCluster());
      await installChart(cluster, 'operator.replicas=0');
      await cluster.apply([restrictedNamespace('bench')]);
    },
    async verify(contender) {
      await profileApiServer();
      const jobs = await cluster!.kubectl('get', 'jobs', '--namespace=bench', '--no-headers');
      assert.equal(jobs.trim().split('\n').length, WRITERS);
      if (contender !== subject || soaked) return;
      soaked = true;
      await soak();
    },
    stop: async () => cluster?.stop(),
  }),
} satisfies Case;
