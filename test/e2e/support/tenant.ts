import { randomBytes } from 'node:crypto';
import { expect, inject, type TestContext } from 'vitest';
import { type ApiKind, pathOf } from '../../../src/kubernetes/resources.ts';
import { apiAt } from '../../servers/cluster-api.ts';
import { restrictedNamespace } from '../../servers/cluster-chart.ts';
import { podProcess } from '../../servers/cluster-process.ts';
import { connectCluster } from '../../servers/cluster.ts';
import { type RedisOptions, startRedis } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';

export const { socketPath } = inject('cluster');
export const cluster = await connectCluster({ ...inject('cluster'), stop: async () => {} });
export const api = apiAt(socketPath);

export const patiently = <T>(check: () => T | Promise<T>) => eventually(check, { timeoutMs: 150_000, intervalMs: 250 });
export const clusterRedis = (options: RedisOptions = {}) =>
  startRedis({ host: cluster.host, netns: cluster.netns, ...options });

export const resource = (kind: string, name: string, spec: object) => ({
  apiVersion: 'sinkwright.dev/v1',
  kind,
  metadata: { name },
  spec,
});
export const configMap = (name: string, data: object) => ({
  apiVersion: 'v1',
  kind: 'ConfigMap',
  metadata: { name },
  data,
});
export const secret = (name: string, stringData: object) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name },
  stringData,
});
export const inConfigMap = (name: string, path = '*.csv') => ({ files: { path, volume: { configMap: { name } } } });
export const onClaim = (claimName: string, path = '*.csv') => ({
  files: { path, settleTime: '100ms', volume: { persistentVolumeClaim: { claimName } } },
});

/** `count` rows of `id,name`, from id `first`. */
export const csv = (first: number, count: number) =>
  `id,name\n${Array.from({ length: count }, (_, index) => `${first + index},user${first + index}\n`).join('')}`;

/** Signals a pod's process from outside its container, as the kernel would. */
export const signalPod = (pod: any, signal: NodeJS.Signals) => process.kill(podProcess(pod), signal);

export type Tenant = Awaited<ReturnType<typeof newTenant>>;

/** A namespace of one test's own, in which Pod Security enforces `restricted`. */
export async function newTenant(
  { onTestFinished }: Pick<TestContext, 'onTestFinished'>,
  namespace = `e2e-${randomBytes(4).toString('hex')}`,
) {
  await api.create('/api/v1/namespaces', restrictedNamespace(namespace));
  const kubectl = (...args: string[]) => cluster.kubectl(`--namespace=${namespace}`, ...args);
  const apply = (...objects: object[]) => cluster.apply(objects, namespace);
  const list = async (kind: ApiKind, query = '') =>
    (await api.get<{ items: any[] }>(`${pathOf(kind, namespace)}?${query}`)).items;
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') {
      const logs = kubectl('logs', '--selector=app.kubernetes.io/component=worker', '--tail=15').catch(String);
      console.error(await kubectl('get', 'sinkwright,pods,events', '--output=wide').catch(String), await logs);
    }
    const found = await api.find<any>(`/api/v1/namespaces/${namespace}`);
    if (found && !found.metadata.deletionTimestamp)
      await api.delete(`/api/v1/namespaces/${namespace}`, found.metadata.uid);
  });

  function writer(name: string, spec: object, kind: ApiKind = 'RedisWriter') {
    const get = () => api.get<any>(pathOf(kind, namespace, name));
    const own = async (childKind: ApiKind) => list(childKind, `labelSelector=${(await get()).status.selector}`);
    const self = {
      get,
      own,
      manifest: () => resource(kind, name, spec),
      /** Applies the spec with these changes, which stay. */
      async apply(changes: object = {}) {
        spec = { ...spec, ...changes };
        await apply(self.manifest());
        return self;
      },
      delete: () => kubectl('delete', `${kind}/${name}`),
      /** Waits for a status of the current generation. `reason` and `message` are Ready's; `holds` lists the true conditions. */
      until: (expected: object): Promise<any> =>
        patiently(async () => {
          const { metadata, status } = await get();
          const { reason, message } = status.conditions?.[0] ?? {};
          const holds = status.conditions?.filter((it: any) => it.status === 'True').map((it: any) => it.type);
          const seen = { ...status, reason, message, holds };
          expect(seen, `${reason}: ${message}`).toMatchObject({ ...expected, observedGeneration: metadata.generation });
          return seen;
        }),
      /** Waits for exactly one pod, and returns it. */
      pod: () =>
        patiently(async () => {
          const pods = await own('Pod');
          expect(pods.map((pod) => pod.status.phase)).toEqual(['Running']);
          return pods[0];
        }),
      checkpointPath: async () => pathOf('WriterCheckpoint', namespace, (await get()).status.checkpoint.name),
    };
    return self;
  }

  return { namespace, kubectl, apply, list, writer, claim: (name: string) => cluster.createClaim(name, namespace) };
}

/** A Redis of one test's own, and the start of a writer's spec for it. */
export async function redisFor({ onTestFinished }: Pick<TestContext, 'onTestFinished'>, options?: RedisOptions) {
  const redis = await clusterRedis(options);
  onTestFinished(() => redis.stop());
  const target = { host: redis.host, port: redis.port, dbTable: 'users', options: { 'key.column': 'id' } };
  return { ...redis, target, keys: async () => Number(await redis.cli('dbsize')) };
}

export const STREAMING = { trigger: { mode: 'processingTime', interval: '200ms' } };
export const containing = (text: string) => expect.stringContaining(text);
