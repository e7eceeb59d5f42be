import { expect, onTestFinished, test } from 'vitest';
import { caughtUp, startRedisCluster, startReplica, startSentinelGroup } from '../../servers/redis-groups.ts';
import { startRedisProxy } from '../../servers/redis-proxy.ts';
import { startRedis } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';
import { freePort } from '../../support/ports.ts';
import { committed, numberedHashes, underWay } from './numbered-rows.ts';
import {
  at,
  contents,
  failureOf,
  forTest,
  fromSecret,
  keyCounts,
  lines,
  load,
  startWriter,
  streaming,
  table,
} from './support.ts';

const { spec, stream, verify } = numberedHashes(5000);
const oneRow = { 'a.csv': lines('id,v', '1,x') };

test('a planned Sentinel failover loses nothing, though the old primary goes on taking writes', async () => {
  const group = await forTest(startSentinelGroup({ password: 'data', sentinelPassword: 'watch' }));
  const addresses = `127.0.0.1:${await freePort()},${group.addresses}`;
  const sentinel = { masterName: 'main', addresses, passwordFrom: fromSecret('sentinel') };
  const options = { secret: { sentinel: 'watch' } };
  const misnamed = { ...spec, sentinel: { ...sentinel, masterName: 'other' } };
  expect(await failureOf(misnamed, oneRow, options)).toMatch(/MasterNotFound.*"other"/);

  const writer = stream({ ...spec, sentinel, authPassword: 'data' }, options);
  await underWay(group.primary);
  await eventually(() => group.sentinels[2].cli('SENTINEL', 'FAILOVER', 'main'));
  writer.addRest();
  await writer.finish();
  expect(await group.replica.cli('ROLE')).toMatch(/^master/);
  await verify(group.replica);
});

test("with waitReplicas, nothing is lost when the primary dies, in InLong's sentinel mode", async () => {
  const group = await forTest(startSentinelGroup({ password: 'data' }));
  const inlong = {
    'redis-mode': 'sentinel',
    'master.name': 'main',
    'sentinels.info': group.addresses,
    'sentinels.password': 'data',
    soTimeout: 1000,
    format: 'csv',
  };
  const writer = stream({ inlong, waitReplicas: 1, options: { checkpointLocation: 'state' } });
  await underWay(group.primary);
  // The primary acknowledges rows that its replica never gets.
  await group.replica.cli('CONFIG', 'SET', 'masterauth', 'wrong');

  await group.primary.cli('CLIENT', 'KILL', 'TYPE', 'replica');
  writer.addRest();
  await eventually(() => expect(writer.stderr()).toContain(`0 replicas of 127.0.0.1:${group.primary.port}`));
  await group.primary.stop();
  await eventually(async () => expect(await group.replica.cli('ROLE')).toMatch(/^master/));
  const newReplica = await forTest(startReplica(group.replica, { password: 'data' }));
  await writer.finish();
  expect(Object.values(await contents(newReplica))).toEqual(Array(5000).fill('3,,,,x'));
});

test('when the cluster node that host names dies, the writer finds its successor through the others', async () => {
  const args = ['--cluster-node-timeout', '1500', '--cluster-replica-validity-factor', '0'];
  const cluster = await forTest(startRedisCluster({ args }));
  const [first, ...others] = cluster.nodes;
  const successor = await cluster.addReplica(first);
  const writer = stream({ ...at(first), ...spec });
  await underWay(cluster.nodes);
  // Rows that the replica lacks would be Redis's loss, not the writer's.
  await first.cli('CLIENT', 'PAUSE', 60_000, 'WRITE');
  await caughtUp(successor, first);
  await first.stop();
  writer.addRest();
  await writer.finish();
  await verify([successor, ...others]);
});

test('waitReplicas holds the checkpoint while a replica lags', async () => {
  const primary = await forTest(startRedis());
  const replica = await forTest(startReplica(primary));
  process.kill(replica.pid, 'SIGSTOP');
  const waiting = {
    ...at(primary),
    ...table({ timeout: 500, checkpointLocation: 'state' }),
    ...streaming,
    waitReplicas: 1,
  };
  const first = startWriter(waiting, oneRow, { args: ['--retry-for', '2m'] });
  await eventually(() => expect(first.stderr()).toContain('waitReplicas is 1, but 0 replicas'));

  await eventually(() =>
    expect(committed(first.folder).report).toMatchObject({
      state: 'Waiting',
      reason: 'WaitingForReplicas',
    }),
  );
  expect((await first.stop()).status.rowsWritten).toBe(0);
  process.kill(replica.pid, 'SIGCONT');
  await primary.cli('FLUSHALL');
  await load({ ...waiting, trigger: { mode: 'once' } }, {}, { folder: first.folder, args: ['--retry-for', '2m'] });
  expect(await contents(replica)).toEqual({ 't:1': { v: 'x' } });
});

test('a plain host that is a replica leads to its primary', async () => {
  const primary = await forTest(startRedis());
  const replica = await forTest(startReplica(primary));
  await load({ ...at(replica), ...table() }, oneRow);
  expect(await contents(primary)).toEqual({ 't:1': { v: 'x' } });
});

test('after READONLY behind a fixed address, it waits for the address to move', async () => {
  const old = await forTest(startRedis());
  const next = await forTest(startReplica(old));
  const proxy = await startRedisProxy(old.port);
  onTestFinished(proxy.close);
  // As on a managed service, the client cannot learn where the primary is.
  await old.cli('ACL', 'SETUSER', 'loader', 'on', 'nopass', '~*', '+@all', '-info');
  await next.cli('ACL', 'SETUSER', 'loader', 'on', 'nopass', '~*', '+@all', '-info');
  const writer = stream({ ...at(proxy), ...spec, authUser: 'loader' });
  await underWay(old);
  await old.cli('FAILOVER');
  writer.addRest();
  await eventually(() => expect(writer.stderr()).toContain('READONLY'));
  expect((await keyCounts(next)).keys).toBeLessThan(5000);
  proxy.targetPort = next.port;
  await writer.finish();
  await verify(next);
});
