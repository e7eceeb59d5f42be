import { setTimeout as sleep } from 'node:timers/promises';
import { typeOf } from '../../src/kubernetes/resources.ts';
import { installChart } from '../../test/servers/cluster-chart.ts';
import { startEmbeddedCluster } from '../../test/servers/cluster-embedded.ts';
import { connectCluster } from '../../test/servers/cluster.ts';
import { startRedis } from '../../test/servers/redis.ts';
import { eventually } from '../../test/support/eventually.ts';
import { writeFiles } from '../../test/support/folders.ts';
import type { Case, Measurement } from '../case.ts';

const FILES = 115_000;
const WORKERS = 2;
const IDLE_MS = 20_000;
const PUT_BYTES = `fetch('http://127.0.0.1:2379/metrics').then((answer) => answer.text()).then((text) => console.log(/^etcd_\\w*put_size_in_bytes (.*)/m.exec(text)[1]))`;

interface Reading {
  at: number;
  bytes: number;
}

function growthBetween(first: Reading, last: Reading): Measurement {
  const seconds = (last.at - first.at) / 1000;
  return { seconds, etcdKBPerSecond: (last.bytes - first.bytes) / 1000 / seconds };
}

export default {
  title: `What etcd takes from ${WORKERS} workers that remember ${FILES} files and get 5 more each second, beside the cluster with no writer`,
  target: { etcdKBPerSecond: 20 },
  async setUp() {
    const cluster = await connectCluster(await startEmbeddedCluster());
    const [redis, folder] = await Promise.all([
      startRedis({ host: cluster.host, netns: cluster.netns }),
      cluster.createClaim('rows'),
      installChart(cluster),
    ]);
    let files = 0;
    const addFile = () => writeFiles(folder, { [`${files}.csv`]: `id,name\n${files++},x\n` });
    while (files < FILES) addFile();
    const source = { files: { path: '.', volume: { persistentVolumeClaim: { claimName: 'rows' } } } };
    const spec = {
      host: redis.host,
      port: redis.port,
      dbTable: 't',
      options: { 'key.column': 'id' },
      workers: WORKERS,
      trigger: { mode: 'continuous' },
      source,
    };
    const readEtcd = async (): Promise<Reading> => ({
      bytes: Number(await cluster.exec(process.execPath, ['--eval', PUT_BYTES])),
      at: performance.now(),
    });
    const slowly = { timeoutMs: 600_000, intervalMs: 1000 };
    const hasStored = (count: number) => eventually(async () => Number(await redis.cli('dbsize')) >= count, slowly);
    const checkpointWrites = async () =>
      Number(await cluster.kubectl('get', 'writercheckpoints', '--output=jsonpath={.items[0].metadata.generation}'));
    async function afterCommits(count: number): Promise<Reading> {
      const before = await checkpointWrites();
      await eventually(async () => (await checkpointWrites()) >= before + count, slowly);
      return readEtcd();
    }

    // Measured once and first: a writer of this size still commits minutes after its last row.
    const idle = growthBetween(await readEtcd(), await sleep(IDLE_MS).then(readEtcd));
    await cluster.apply([{ ...typeOf('RedisWriter'), metadata: { name: 'stream' }, spec }]);
    await hasStored(files);
    const arrivals = setInterval(addFile, 200);
    let latest = await afterCommits(1);
    return {
      baseline: { name: 'no writer', run: async () => idle },
      subject: {
        name: 'under load',
        // Commits are large and minutes apart, so a run spans exactly one of each worker.
        async run() {
          const first = latest;
          latest = await afterCommits(WORKERS);
          return growthBetween(first, latest);
        },
      },
      verify: () => hasStored(files),
      async stop() {
        clearInterval(arrivals);
        await redis.stop();
        await cluster.stop();
      },
    };
  },
} satisfies Case;
