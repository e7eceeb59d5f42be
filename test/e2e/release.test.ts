// The operator's own life: failover, an API server outage, upgrade and removal. The tests run in order.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadAll } from 'js-yaml';
import { afterAll, expect, test } from 'vitest';
import { pathOf } from '../../src/kubernetes/resources.ts';
import { installChart, OPERATOR_NAMESPACE } from '../servers/cluster-chart.ts';
import { projectRoot, writeFiles } from '../support/folders.ts';
import {
  api,
  cluster,
  configMap,
  csv,
  inConfigMap,
  newTenant,
  onClaim,
  patiently,
  redisFor,
  signalPod,
  STREAMING,
} from './support/tenant.ts';

const operatorPods = async () => (await api.get<any>(pathOf('Pod', OPERATOR_NAMESPACE))).items;
const leaderName = async () =>
  (await api.get<any>(pathOf('Lease', OPERATOR_NAMESPACE, 'sinkwright'))).spec.holderIdentity.split('_')[0];
const metricsOf = (pod: string) =>
  cluster.kubectl('get', `--raw=/api/v1/namespaces/${OPERATOR_NAMESPACE}/pods/${pod}:8080/proxy/metrics`);

afterAll(() => installChart(cluster));

test('the standby takes over from a leader that hangs, and all go on after the API server restarts', async (context) => {
  const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
  const folder = await tenant.claim('events');
  writeFiles(folder, { '1.csv': csv(0, 3) });
  const stream = await tenant.writer('stream', { ...redis.target, source: onClaim('events'), ...STREAMING }).apply();
  await stream.until({ holds: ['Ready'], rowsWritten: 3 });
  const [worker, first] = [await stream.pod(), await leaderName()];
  expect(await metricsOf(first)).toContain(
    `sinkwright_writer_ready{kind="RedisWriter",namespace="${tenant.namespace}",writer="stream"} 1`,
  );

  // Worse than a kill: it gives up nothing, and later wakes believing that it leads.
  const leader = (await operatorPods()).find((pod: any) => pod.metadata.name === first);
  signalPod(leader, 'SIGSTOP');
  const stoppedAt = Date.now();
  const load = await tenant
    .writer('load', { ...redis.target, options: {}, dbNum: 1, mode: 'append', source: onClaim('events', '1.csv') })
    .apply();
  await load.until({ phase: expect.any(String) });
  await context.annotate(`The standby acted after ${Date.now() - stoppedAt} ms`);
  signalPod(leader, 'SIGCONT');
  expect(await leaderName()).not.toBe(first);
  await load.until({ phase: 'Complete', history: [{ cause: 'Created' }] });
  await patiently(async () => expect(await metricsOf(first)).toContain('sinkwright_operator_leader 0'));

  if (cluster.apiServerSwitch) await cluster.restartApiServer(5000);
  writeFiles(folder, { '2.csv': csv(3, 2) });
  await stream.until({ holds: ['Ready'], rowsWritten: 5 });
  await (await stream.apply({ suspend: false })).until({ holds: ['Ready'] });
  expect((await stream.pod()).metadata.uid).toBe(worker.metadata.uid);
  expect([(await load.own('Job')).length, await redis.cli('-n', 1, 'dbsize'), await redis.keys()]).toEqual([1, '3', 5]);
});

test('new worker settings reach the streams one at a time, and stop where one does not come back', async (context) => {
  const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
  const folder = await tenant.claim('events');
  writeFiles(folder, { '1.csv': csv(0, 3) });
  const release = (...settings: string[]) =>
    installChart(cluster, `watchNamespaces={${tenant.namespace}}`, 'worker.maxConcurrentRestarts=1', ...settings);
  context.onTestFinished(() => installChart(cluster));
  const spec = { ...redis.target, source: onClaim('events'), ...STREAMING };
  const streams = await Promise.all(
    ['a', 'b', 'c'].map((name) => tenant.writer(name, { ...spec, dbTable: name }).apply()),
  );
  await Promise.all(streams.map((stream) => stream.until({ holds: ['Ready'], rowsWritten: 3 })));
  const uids = await Promise.all(streams.map(async (stream) => (await stream.pod()).metadata.uid));
  const pods = async () =>
    (await tenant.list('Pod'))
      .map(({ metadata, status }) => `${uids.includes(metadata.uid) ? 'old' : 'new'} ${status.phase}`)
      .sort();

  // No node has room for such a worker.
  await release('worker.resources.requests.cpu=1000');
  const stopped = ['new Pending', 'old Running', 'old Running'];
  await patiently(async () => expect(await pods()).toEqual(stopped));
  writeFiles(folder, { '2.csv': csv(3, 2) });
  await patiently(async () => expect(await redis.keys()).toBe(3 + 5 + 5));
  // Longer than a stream that waits for its turn takes to look again.
  await sleep(10_000);
  expect(await pods()).toEqual(stopped);

  await release('worker.resources.requests.cpu=11m');
  await patiently(async () => {
    const now = await pods();
    expect.soft(now.filter((pod) => pod.endsWith('Running')).length).toBeGreaterThanOrEqual(2);
    expect(now).toEqual(Array(3).fill('new Running'));
  });
  await Promise.all(streams.map((stream) => stream.until({ holds: ['Ready'], rowsWritten: 5 })));
});

test('an upgrade renews the CRDs and repeats no run; an uninstall keeps everything; the plain install takes over', async (context) => {
  const [tenant, outsider, redis] = await Promise.all([newTenant(context), newTenant(context), redisFor(context)]);
  await tenant.apply(configMap('rows', { 'users.csv': csv(1, 3) }), {
    apiVersion: 'v1',
    kind: 'ServiceAccount',
    metadata: { name: 'cloud' },
  });
  const spec = { ...redis.target, mode: 'overwrite', source: inConfigMap('rows') };
  const done = await tenant.writer('done', spec).apply();
  const { history } = await done.until({ phase: 'Complete' });

  // As if the installed CRD were of an older release.
  const crd = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions/rediswriters.sinkwright.dev';
  await api.patch(`${crd}?fieldManager=helm`, [{ op: 'remove', path: '/spec/names/shortNames' }]);
  const confined = [
    `watchNamespaces={${tenant.namespace}}`,
    `worker.allowedServiceAccounts={${tenant.namespace}/cloud}`,
  ];
  await installChart(
    cluster,
    ...confined,
    'operator.replicas=1',
    'networkPolicy.enabled=true',
    'dashboard.enabled=true',
  );
  expect((await api.get<any>(crd)).spec.names.shortNames).toEqual(['rw']);
  await patiently(async () => (await operatorPods()).length === 1);
  const ignored = await outsider.writer('ignored', spec).apply();
  const cloud = await tenant
    .writer('cloud', { ...spec, dbTable: 'cloud', pod: { serviceAccountName: 'cloud' } })
    .apply();
  await cloud.until({ phase: 'Complete' });
  expect((await cloud.own('Pod'))[0].spec.serviceAccountName).toBe('cloud');
  expect((await ignored.get()).status).toEqual({ observedGeneration: -1 });

  await cluster.helm('uninstall', 'sinkwright', `--namespace=${OPERATOR_NAMESPACE}`, '--wait');
  expect([(await tenant.list('RedisWriter')).length, (await tenant.list('WriterCheckpoint')).length]).toEqual([2, 2]);
  // Nothing needs the operator in order to go.
  await Promise.all([cloud.delete(), cluster.kubectl('delete', 'namespace', outsider.namespace, '--timeout=150s')]);
  await patiently(async () => (await tenant.list('Job')).length === 1);
  expect(await redis.keys()).toBe(6);

  const { repository, tag } = cluster.image;
  const manifests = readFileSync(join(projectRoot, 'manifests/install.yaml'), 'utf8').replace(
    /image: .*sinkwright.*/,
    `image: ${repository}:${tag}`,
  );
  const operator = (loadAll(manifests) as any[]).filter(
    ({ kind }) => !['Namespace', 'CustomResourceDefinition'].includes(kind),
  );
  await cluster.apply(manifests, OPERATOR_NAMESPACE);
  context.onTestFinished(async () => {
    await cluster.exec(
      cluster.programs.kubectl,
      ['delete', '--filename=-'],
      operator.map((object) => JSON.stringify(object)).join('\n'),
    );
  });
  await (await done.apply({ suspend: false })).until({ phase: 'Complete', history });
  await (
    await done.apply({ runToken: 'plain' })
  ).until({ phase: 'Complete', history: [{ cause: 'RunToken' }, history[0]] });
});
