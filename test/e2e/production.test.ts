// What a platform team needs: a lost node, backups, quotas, checks, the kubectl plugin and etcd's budget.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pathOf } from '../../src/kubernetes/resources.ts';
import { ON_SECOND_NODE, startSecondNode } from '../servers/cluster-embedded.ts';
import { kerberosSecret, kerberosSpec, startKdc } from '../servers/hbase-kdc.ts';
import { startHBase } from '../servers/hbase.ts';
import { projectRoot, writeFiles } from '../support/folders.ts';
import {
  api,
  cluster,
  configMap,
  containing,
  csv,
  inConfigMap,
  newTenant,
  onClaim,
  patiently,
  redisFor,
  secret,
  STREAMING,
} from './support/tenant.ts';

const plugin = (namespace: string, args: string[], input?: string) =>
  cluster.exec(process.execPath, [join(projectRoot, 'src/cli/kubectl/main.ts'), '-n', namespace, ...args], input);

// Only the embedded cluster can be given a second node.
test.concurrent.runIf(cluster.netns)(
  'a stream and a run leave a lost node within two minutes',
  { timeout: 600_000 },
  async (context) => {
    const [tenant, redis, node] = await Promise.all([newTenant(context), redisFor(context), startSecondNode(cluster)]);
    context.onTestFinished(async () => void (await cluster.kubectl('delete', 'node', 'second')));
    const folder = await tenant.claim('events');
    writeFiles(folder, { '1.csv': csv(0, 3), 'slow/1.csv': csv(0, 100_000) });
    const pod = ON_SECOND_NODE;
    const writers = await Promise.all([
      tenant.writer('stream', { ...redis.target, source: onClaim('events'), ...STREAMING, pod }).apply(),
      tenant
        .writer('run', {
          ...redis.target,
          dbNum: 1,
          mode: 'append',
          source: onClaim('events', 'slow'),
          maxRowsPerSecond: 20,
          pod,
        })
        .apply(),
    ]);
    const nodesOf = () => Promise.all(writers.map(async (writer) => (await writer.pod()).spec.nodeName));
    await Promise.all(writers.map((writer) => writer.until({ phase: 'Running' })));
    expect(await nodesOf()).toEqual(['second', 'second']);

    // Its workers go on, as they would behind a broken link, and must be fenced off.
    await node.killKubelet();
    await patiently(async () =>
      JSON.stringify((await api.get<any>('/api/v1/nodes/second')).spec.taints).includes('unreachable'),
    );
    const markedAt = Date.now();
    await patiently(async () => expect(await nodesOf()).toEqual(['local', 'local']));
    await context.annotate(
      `Replaced ${Math.round((Date.now() - markedAt) / 1000)} s after the node was marked unreachable`,
    );
    writeFiles(folder, { '2.csv': csv(3, 2) });
    const lastError = { reason: 'NodeLost', message: containing('Node second') };
    expect((await writers[0].until({ holds: ['Ready'], rowsWritten: 5, lastError })).error).toBeUndefined();
    await writers[1].until({ phase: 'Running', lastError, history: [{ cause: 'Created' }] });
    expect(await redis.keys()).toBe(5);
  },
);

test.concurrent('a restored namespace repeats nothing', async (context) => {
  const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
  const input = (id: number) => redis.cli('-n', 9, 'xadd', 'in', '*', 'id', id, 'name', 'x');
  const rows = configMap('rows', { 'users.csv': csv(1, 3) });
  await Promise.all([tenant.apply(rows), input(1)]);
  const specs = {
    stream: {
      ...redis.target,
      source: { redisStream: { host: redis.host, port: redis.port, dbNum: 9, key: 'in' } },
      ...STREAMING,
    },
    overwrite: { ...redis.target, dbNum: 1, mode: 'overwrite', source: inConfigMap('rows') },
    once: { ...redis.target, dbNum: 2, trigger: { mode: 'once' }, source: inConfigMap('rows') },
  };
  const writers = await Promise.all(Object.entries(specs).map(([name, spec]) => tenant.writer(name, spec).apply()));
  const before = await Promise.all(
    writers.map((writer, at) => writer.until({ phase: at ? 'Complete' : 'Running', rowsWritten: at ? 3 : 1 })),
  );
  const saved = await plugin(tenant.namespace, ['backup']);
  await cluster.kubectl('delete', 'namespace', tenant.namespace, '--timeout=150s');

  // Whatever is written a second time now shows as a key.
  await Promise.all([0, 1, 2].map((db) => redis.cli('-n', db, 'flushdb')));
  await newTenant(context, tenant.namespace);
  await Promise.all([tenant.apply(rows), input(2)]);
  await plugin(tenant.namespace, ['restore', '-f', '-'], saved);
  await writers[0].until({ holds: ['Ready'], rowsWritten: 2 });
  for (const at of [1, 2]) await writers[at].until({ phase: 'Complete', history: before[at].history });
  expect(await Promise.all([0, 1, 2].map((db) => redis.cli('-n', db, 'keys', '*')))).toEqual(['users:2', '', '']);
  await expect(plugin(tenant.namespace, ['restore', '-'], saved)).rejects.toThrow(
    'exists and differs, so nothing was restored',
  );

  await writers[2].delete();
  await patiently(async () =>
    expect(await tenant.kubectl('get', 'writercheckpoints')).toMatch(/ORPHANED[^]*once +\d+\w+ +\d+\w+$/m),
  );
});

test.concurrent(
  'a schedule is checked at once; the plugin runs, backfills and rolls back under a quota',
  async (context) => {
    const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context, { password: 'right' })]);
    const today = new Date().toISOString().slice(0, 10);
    const tomorrow = new Date(Date.now() + 86_400_000).toISOString().slice(0, 10);
    const [exports] = await Promise.all([tenant.claim('exports'), tenant.claim('state')]);
    await tenant.apply({
      apiVersion: 'v1',
      kind: 'ResourceQuota',
      metadata: { name: 'jobs' },
      spec: { hard: { 'count/jobs.batch': 2 } },
    });
    const writer = await tenant
      .writer('nightly', {
        ...redis.target,
        authPasswordFrom: { secretKeyRef: { name: 'redis', key: 'password' } },
        mode: 'overwrite',
        overwrite: { keepVersions: 2 },
        state: { volume: { persistentVolumeClaim: { claimName: 'state' } } },
        schedule: '0 9 29 2 *',
        source: onClaim('exports', '${run.date}.csv'),
        pod: { env: [{ name: 'NO_PROXY', value: '$(HOME)' }] },
      })
      .apply();
    await writer.until({ phase: 'Blocked', error: { reason: 'SecretNotFound' } });
    await tenant.apply(secret('redis', { password: 'right' }));
    expect((await writer.until({ phase: 'Scheduled', holds: ['Ready'] })).error).toBeUndefined();

    writeFiles(exports, {
      '2024-03-05.csv': csv(1, 5),
      '2024-03-06.csv': 'id,name\n,none\n',
      [`${today}.csv`]: csv(1, 2),
      [`${tomorrow}.csv`]: csv(1, 2),
    });
    const run = (...args: string[]) => plugin(tenant.namespace, [...args, 'nightly', '--wait']);
    expect(await run('run', '--date=2024-03-05')).toContain('Complete: 5 rows');
    expect(await run('run')).toContain('Complete: 2 rows');
    await writer.until({ keys: { removed: 3, unchanged: 2 }, lastSuccessAt: expect.any(String) });
    expect(await run('rollback')).toContain('Complete: 5 rows');
    expect(await redis.keys()).toBe(5);
    await expect(run('run', '--date=2024-03-06')).rejects.toThrow(/failed \(1\)[^]*Failed: BadRow: 2024-03-06.csv/);
  },
);

test.concurrent('with the store away, lag moves in status and the checkpoint rests', async (context) => {
  const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
  const folder = await tenant.claim('events');
  writeFiles(folder, { '1.csv': csv(0, 3) });
  const stream = await tenant.writer('stream', { ...redis.target, source: onClaim('events'), ...STREAMING }).apply();
  expect((await stream.until({ holds: ['Ready'], rowsWritten: 3 })).lastError).toBeUndefined();
  await redis.stop();
  writeFiles(folder, { '2.csv': csv(3, 2) });
  const { lag, checkpoint } = await stream.until({ phase: 'Waiting', lag: { files: 1 } });
  const generation = async () =>
    (await api.get<any>(pathOf('WriterCheckpoint', tenant.namespace, checkpoint.name))).metadata.generation;
  const before = await generation();
  await patiently(async () => (await stream.get()).status.lag.seconds > lag.seconds + 15);
  expect((await generation()) - before).toBeLessThanOrEqual(1);

  await (
    await stream.apply({ host: 'redis.invalid', resetCheckpoint: { token: 'moved' } })
  ).until({ phase: 'Blocked', reason: 'HostNotFound' });
});

test.concurrent('a pod logs in to HBase with Kerberos', { timeout: 600_000 }, async (context) => {
  const { host, netns } = cluster;
  const [tenant, kdc] = await Promise.all([newTenant(context), startKdc({ host, netns })]);
  const hbase = await startHBase({ host, netns, kdc, regionServers: 1 });
  context.onTestFinished(async () => void (await Promise.all([hbase.stop(), kdc.stop()])));
  const account = await kdc.addPrincipal('loader');
  await Promise.all([
    hbase.createTable('users', ['d']),
    tenant.apply(configMap('rows', { 'users.csv': csv(1, 1) }), kerberosSecret(kdc, account)),
  ]);
  const spec = {
    connection: hbase.connection,
    kerberos: { ...kerberosSpec(account), serverPrincipal: 'hbase/localhost' },
    table: 'users',
    rowKey: { from: 'id' },
    columnsMapping: { name: 'd:name' },
    trigger: { mode: 'once' },
    source: inConfigMap('rows'),
  };
  await (await tenant.writer('users', spec, 'HBaseStreamWriter').apply()).until({ phase: 'Complete' });
  expect(await hbase.rows('users')).toEqual({ 1: { 'd:name': 'user1' } });
});
