import assert from 'node:assert/strict';
import type { V1Job } from '@kubernetes/client-node';
import { type ApiKind, pathOf, typeOf } from '../../src/kubernetes/resources.ts';
import { openApi } from '../../test/servers/cluster-api.ts';
import { installChart } from '../../test/servers/cluster-chart.ts';
import { startEmbeddedCluster } from '../../test/servers/cluster-embedded.ts';
import { connectCluster } from '../../test/servers/cluster.ts';
import { startRedis } from '../../test/servers/redis.ts';
import { eventually } from '../../test/support/eventually.ts';
import type { Case, Contender } from '../case.ts';

const ROWS = 100;

export default {
  title: "From apply to the Job's Complete for 100 rows, with the image on the node",
  target: { speed: 1 / 1.5 },
  warmUps: 1,
  async setUp() {
    const cluster = await connectCluster(await startEmbeddedCluster());
    const [redis, { api, stop }] = await Promise.all([
      startRedis({ host: cluster.host, netns: cluster.netns }),
      openApi(cluster),
      installChart(cluster),
    ]);
    const target = { host: redis.host, port: redis.port, dbTable: 'users', mode: 'append' };
    const writer = (name: string, files: object, checkpointLocation?: string) => ({
      ...typeOf('RedisWriter'),
      metadata: { name },
      spec: { ...target, options: { 'key.column': 'id', checkpointLocation }, source: { files } },
    });
    const data = {
      'users.csv': `id,name\n${Array.from({ length: ROWS }, (_, id) => `${id},user${id}\n`).join('')}`,
      'writer.yaml': JSON.stringify(writer('bare', { path: 'users.csv' }, '/tmp/checkpoint')),
    };
    await cluster.apply([{ apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'rows' }, data }]);
    const volume = { configMap: { name: 'rows' } };
    const container = {
      name: 'run',
      image: `${cluster.image.repository}:${cluster.image.tag}`,
      args: ['run', '-f', '/rows/writer.yaml'],
      volumeMounts: [{ name: 'rows', mountPath: '/rows' }],
    };
    const template = {
      spec: { restartPolicy: 'Never', containers: [container], volumes: [{ name: 'rows', ...volume }] },
    };

    let runs = 0;
    const untilComplete = (title: string, kind: ApiKind, build: (name: string) => object): Contender => ({
      name: title,
      async run() {
        const name = `run-${++runs}`;
        const start = performance.now();
        await api.create(pathOf(kind, 'default'), build(name));
        const isComplete = async () => {
          // A writer is Complete at its worker's report, which is earlier than any Job can be.
          const { items } = await api.get<{ items: V1Job[] }>(pathOf('Job', 'default'));
          const job = items.find(({ metadata }) => `${metadata!.name}-`.startsWith(`${name}-`));
          return job?.status?.conditions?.some((it) => it.type === 'Complete' && it.status === 'True') ?? false;
        };
        await eventually(isComplete, { intervalMs: 50 });
        return { seconds: (performance.now() - start) / 1000 };
      },
    });

    return {
      baseline: untilComplete('a bare Job', 'Job', (name) => ({
        ...typeOf('Job'),
        metadata: { name },
        spec: { template },
      })),
      subject: untilComplete('a RedisWriter', 'RedisWriter', (name) => writer(name, { path: 'users.csv', volume })),
      async reset() {
        await redis.cli('flushall');
        await eventually(async () => !/Running|Pending/.test(await cluster.kubectl('get', 'pods', '--no-headers')));
      },
      verify: async () => assert.equal(await redis.cli('dbsize'), String(ROWS)),
      async stop() {
        await Promise.all([redis.stop(), stop()]);
        await cluster.stop();
      },
    };
  },
} satisfies Case;
