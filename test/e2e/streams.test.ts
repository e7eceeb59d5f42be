import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startHBase } from '../servers/hbase.ts';
import { writeFiles } from '../support/folders.ts';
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
  resource,
  secret,
  signalPod,
  STREAMING,
} from './support/tenant.ts';

test.concurrent(
  'an HBase stream loses and doubles nothing through a kill, a deleted pod and a re-apply',
  async (context) => {
    const [tenant, hbase] = await Promise.all([
      newTenant(context),
      startHBase({ host: cluster.host, netns: cluster.netns }),
    ]);
    context.onTestFinished(() => hbase.stop());
    const folder = await tenant.claim('events');
    writeFiles(folder, { '1.csv': csv(0, 1000) });
    // Generated keys, so that a row that is written again under another key would show.
    const spec = {
      connection: hbase.connection,
      table: 'app:users',
      columnsMapping: { id: 'p:id', name: 'q:name' },
      source: onClaim('events'),
    };
    const writer = await tenant.writer('users', { ...spec, ...STREAMING }, 'HBaseStreamWriter').apply();
    await writer.until({ phase: 'Blocked', message: containing('app:users') });
    await hbase.createTable('app:users', ['p'], ['4', '8', 'c']);
    await writer.until({ phase: 'Blocked', message: expect.stringMatching(/famil.*\bq\b/i) });
    await hbase.dropTable('app:users');
    await hbase.createTable('app:users', ['p', 'q'], ['4', '8', 'c']);
    const { checkpoint } = await writer.until({
      holds: ['Ready'],
      rowsWritten: 1000,
      checkpoint: { position: containing('1.csv') },
    });
    expect(new Set((await hbase.regions('app:users')).map(({ server }) => server)).size).toBe(2);

    writeFiles(folder, { '2.csv': csv(1000, 30_000) });
    await patiently(async () => Object.keys(await hbase.rows('app:users', { limit: 1001 })).length > 1000);
    signalPod(await writer.pod(), 'SIGKILL');
    await writer.until({ holds: ['Ready'], rowsWritten: 31_000, lastError: { message: containing('137') } });
    await tenant.kubectl('delete', 'pods', '--all', '--wait=false');
    writeFiles(folder, { '3.csv': csv(31_000, 1000) });
    await writer.until({ rowsWritten: 32_000 });
    await writer.delete();
    writeFiles(folder, { '4.csv': csv(32_000, 1000) });
    const properties = Object.entries(hbase.connection).map(
      ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
    );
    await tenant.apply(
      configMap('site', { 'hbase-site.xml': `<configuration>${properties.join('')}</configuration>` }),
    );
    await writer.apply({
      trigger: { mode: 'once' },
      connection: { 'hbase-site.xml': '/etc/hbase/conf/hbase-site.xml' },
      pod: { mounts: [{ path: '/etc/hbase/conf', configMap: { name: 'site' } }] },
    });
    const status = await writer.until({
      phase: 'Complete',
      rowsRead: 33_000,
      rowsWritten: 33_000,
      history: [{ outcome: 'Complete' }],
    });
    expect(status.checkpoint.batchId).toBeGreaterThan(checkpoint.batchId);

    // A stream with a time limit is a run, and stays ended.
    await writer.apply({ ...STREAMING, 'test.waittimeMS': 1000 });
    const { history } = await writer.until({ phase: 'Complete', history: [{ cause: 'Changed' }, {}] });
    await (await writer.apply({ suspend: false })).until({ phase: 'Complete', history });
    expect([await writer.own('StatefulSet'), (await writer.own('Pod')).length]).toEqual([[], 2]);
    const ids = Object.values(await hbase.rows('app:users')).map((row) => row['p:id']);
    expect([ids.length, new Set(ids).size]).toEqual([33_000, 33_000]);
  },
);

test.concurrent(
  'a stream is restarted only by a change that means something, and scales and suspends without loss',
  async (context) => {
    const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
    const folder = await tenant.claim('events');
    let rows = 0;
    const drop = (files: number) => {
      for (const end = rows + 10 * files; rows < end; rows += 10)
        writeFiles(folder, { [`${rows}.csv`]: csv(rows, 10) });
    };
    await tenant.apply(resource('DataView', 'events', onClaim('events')));
    const writer = await tenant.writer('users', { ...redis.target, options: {}, view: 'events', ...STREAMING }).apply();
    drop(2);
    await writer.until({ holds: ['Ready'], rowsWritten: rows });
    const pod = await writer.pod();
    const metrics = await cluster.kubectl(
      'get',
      `--raw=/api/v1/namespaces/${tenant.namespace}/pods/${pod.metadata.name}:8080/proxy/metrics`,
    );
    expect(metrics).toContain('sinkwright_worker_rows_written_total{kind="RedisWriter",writer="users"} 20');

    await writer.apply({
      port: String(redis.port),
      suspend: false,
      trigger: { mode: 'processingTime', interval: '0.2 seconds' },
    });
    await writer.until({ holds: ['Ready'] });
    expect((await writer.pod()).metadata.uid).toBe(pod.metadata.uid);

    await tenant.apply(resource('DataView', 'events', { ...onClaim('events'), schema: 'id int, name string' }));
    await patiently(async () => (await writer.pod()).metadata.uid !== pod.metadata.uid);
    drop(1);
    await writer.until({ holds: ['Ready'], rowsWritten: rows });
    expect((await api.get<any>(await writer.checkpointPath())).state.workers[0].epoch).toBe(2);

    await tenant.kubectl('scale', 'rediswriter/users', '--replicas=2');
    drop(8);
    await writer.until({ holds: ['Ready'], workers: 2, rowsWritten: rows });
    expect((await writer.own('Pod'))[0].spec.affinity.podAffinity).toBeDefined();

    await writer.apply({ workers: 1, suspend: true, options: { tll: 5 } });
    await writer.until({ phase: 'Suspended', holds: ['Ready'] });
    expect((await writer.own('Pod')).filter((it) => it.status.phase === 'Running')).toEqual([]);
    drop(4);
    await (
      await writer.apply({ suspend: false })
    ).until({ reason: 'InvalidSpec', message: containing('did you mean "ttl"') });
    await (await writer.apply({ options: {} })).until({ holds: ['Ready'], workers: 1, rowsWritten: rows });
    expect(await redis.keys()).toBe(rows);
  },
);

test.concurrent(
  'a stream shows a bad row, an outage and a rotated password, and gets past each by itself',
  async (context) => {
    const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context, { password: 'first' })]);
    const folder = await tenant.claim('events');
    await tenant.apply(secret('redis', { password: 'first' }));
    const authPasswordFrom = { secretKeyRef: { name: 'redis', key: 'password' } };
    const writer = await tenant
      .writer('users', { ...redis.target, authPasswordFrom, source: onClaim('events'), ...STREAMING })
      .apply();
    writeFiles(folder, { '1.csv': 'id,name\n,nobody\n' });
    await writer.until({
      holds: ['Stalled', 'Failed'],
      message: expect.stringMatching(/1\.csv.*line 2/),
      rowsWritten: 0,
    });
    writeFiles(folder, { '1.csv': csv(1, 1) });
    await writer.until({ holds: ['Ready'], rowsWritten: 1 });

    await redis.stop();
    writeFiles(folder, { '2.csv': csv(2, 1) });
    const stoppedAt = Date.now();
    await writer.until({ phase: 'Waiting', holds: ['Reconciling'], message: containing(String(redis.port)) });
    await context.annotate(`Ready turned False after ${Date.now() - stoppedAt} ms`);
    const restarted = await redisFor(context, { port: redis.port, password: 'second' });
    await tenant.apply(secret('redis', { password: 'second' }));
    await writer.until({ holds: ['Ready'], rowsWritten: 2, lag: { files: 0 } });
    expect(await restarted.cli('hget', 'users:2', 'name')).toBe('user2');
    expect((await writer.pod()).status.containerStatuses[0].restartCount).toBe(0);

    const pod = await writer.pod();
    await patiently(async () => {
      if ((await writer.get()).status.conditions[0].reason === 'CrashLoop') return true;
      signalPod(pod, 'SIGKILL');
      return false;
    });
  },
);

test.concurrent(
  'a checkpoint is guarded against a second writer, another source and damage, and can be reset',
  async (context) => {
    const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
    const folder = await tenant.claim('events');
    writeFiles(folder, { 'a/1.csv': csv(0, 3), 'b/1.csv': `${csv(10, 5)}bad,row,here\n` });
    const options = { 'key.column': 'id', checkpointLocation: '/tmp/checkpoints/users' };
    const badRows = { action: 'divert', path: 'bad', volume: { persistentVolumeClaim: { claimName: 'events' } } };
    const spec = { ...redis.target, options, badRows, source: onClaim('events', 'a'), ...STREAMING };
    const first = await tenant.writer('first', spec).apply();
    await first.until({ rowsWritten: 3 });
    const second = await tenant.writer('second', { ...spec, source: onClaim('events', 'b') }).apply();
    await second.until({ reason: 'CheckpointInUse', message: containing('RedisWriter first'), holds: ['Stalled'] });
    await first.delete();
    await second.until({
      reason: 'CheckpointMismatch',
      message: expect.stringMatching(/another source.*resetCheckpoint/),
    });

    await second.apply({ resetCheckpoint: { token: 'one', to: 'latest' } });
    await second.until({ holds: ['Ready'], rowsRead: 0 });
    writeFiles(folder, { 'b/2.csv': csv(20, 1) });
    await second.until({ rowsRead: 1 });
    expect(await redis.keys()).toBe(4);

    const path = await second.checkpointPath();
    await api.patch(path, [{ op: 'replace', path: '/state/cursors', value: 'torn' }]);
    await second.until({ reason: 'CheckpointDamaged', holds: ['Stalled'] });
    await second.apply({ resetCheckpoint: { token: 'two', to: 'earliest' } });
    await second.until({ holds: ['Ready'], rowsWritten: 6, rowsRejected: 1, badRowSamples: [containing('line 7')] });
    expect([await redis.keys(), readdirSync(join(folder, 'bad')).length]).toEqual([9, 1]);

    await second.apply({ resetCheckpoint: { token: 'one', to: 'latest' } });
    await second.until({ holds: ['Ready'], rowsWritten: 6 });
  },
);

test.concurrent(
  'an aggregation over a Redis stream and a lookup keeps exact totals through a kill and a reset',
  async (context) => {
    const [tenant, redis, input] = await Promise.all([
      newTenant(context),
      redisFor(context),
      redisFor(context, { password: 'input' }),
    ]);
    const visit = (id: number) => input.cli('xadd', 'visits', '*', 'id', id);
    const authPasswordFrom = { secretKeyRef: { name: 'input', key: 'password' } };
    await tenant.apply(
      secret('input', { password: 'input' }),
      configMap('users', { 'users.csv': csv(1, 2) }),
      resource('DataView', 'users', inConfigMap('users')),
      resource('DataView', 'visits', {
        redisStream: { host: input.host, port: input.port, key: 'visits', authPasswordFrom },
        lookups: { users: 'users' },
        sql: 'select name, count(*) as visits from source join users using (id) group by name',
      }),
    );
    await Promise.all([tenant.claim('state'), visit(1), visit(1), visit(2)]);
    const spec = {
      ...redis.target,
      options: { 'key.column': 'name' },
      view: 'visits',
      outputMode: 'update',
      ...STREAMING,
    };
    const writer = await tenant.writer('totals', spec).apply();
    await writer.until({ holds: ['Stalled'], message: containing('state.volume') });
    await writer.apply({ state: { volume: { persistentVolumeClaim: { claimName: 'state' } } } });
    await writer.until({ holds: ['Ready'], rowsRead: 3 });
    const total = () => redis.cli('hget', 'users:user1', 'visits');
    expect(await total()).toBe('2');

    signalPod(await writer.pod(), 'SIGKILL');
    await visit(1);
    await writer.until({ holds: ['Ready'], rowsRead: 4 });
    expect(await total()).toBe('3');

    await redis.cli('flushall');
    await (await writer.apply({ resetCheckpoint: { token: 'again' } })).until({ holds: ['Ready'], rowsRead: 4 });
    expect(await total()).toBe('3');

    // A store that has stopped answering closes no connection.
    process.kill(redis.pid, 'SIGSTOP');
    await visit(1);
    const stoppedAt = Date.now();
    await writer.until({ phase: 'Waiting', holds: ['Reconciling'] });
    await context.annotate(`Ready turned False after ${Date.now() - stoppedAt} ms of silence`);
    process.kill(redis.pid, 'SIGCONT');
    await writer.until({ holds: ['Ready'], rowsRead: 5 });
    expect(await total()).toBe('4');
  },
);
