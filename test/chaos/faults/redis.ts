import { run } from '../../../scripts/tools/cache.js';
import { redis } from '../../../scripts/tools/catalog.ts';
import { caughtUp } from '../../servers/redis-groups.ts';
import { type RedisServer, startRedis } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';
import { NODE_SETTINGS, primariesOf } from '../testbed.ts';
import type { Fault, FaultContext } from './fault.ts';

const patiently = <T>(check: () => Promise<T>) => eventually(check, { timeoutMs: 120_000, intervalMs: 400 });
const isPrimary = async (node: RedisServer) => (await primariesOf([node])).length === 1;

/** Waits until each primary has one replica, which is up to date. */
async function healthyPairs(nodes: RedisServer[]): Promise<{ primary: RedisServer; replica: RedisServer }[]> {
  const pairs = await patiently(async () => {
    const roles = await Promise.all(nodes.map(async (node) => (await node.cli('ROLE')).split('\n')));
    const found = roles.flatMap(([role, , port, link], index) =>
      role === 'slave' && link === 'connected'
        ? [{ primary: nodes.find((node) => node.port === Number(port))!, replica: nodes[index] }]
        : [],
    );
    return new Set(found.flatMap(Object.values)).size === nodes.length && found;
  });
  if (!pairs) throw new Error('unreachable');
  await Promise.all(pairs.map(({ primary, replica }) => caughtUp(replica, primary)));
  return pairs;
}

/** It comes back empty, and only once its replica has taken over: sooner, the replica would copy the emptiness. */
async function killPrimary(nodes: RedisServer[], primary: RedisServer, replica: RedisServer, args: string[]) {
  await primary.stop();
  await patiently(() => isPrimary(replica));
  const { host, port, folder } = primary;
  nodes[nodes.indexOf(primary)] = await startRedis({ host, port, folder, args });
}

async function clusterAgrees(nodes: RedisServer[]): Promise<void> {
  const { cli } = await redis();
  await healthyPairs(nodes);
  await patiently(() => run(cli, ['--cluster', 'check', `${nodes[0].host}:${nodes[0].port}`]));
}

async function failOverCluster({ testbed, random }: FaultContext): Promise<string> {
  const nodes = testbed.nodes.cluster;
  const { primary, replica } = random.pick(await healthyPairs(nodes));
  const isKilled = random.chance(0.6);
  if (isKilled) {
    const busPort = (await primary.cli('CONFIG', 'GET', 'cluster-port')).split('\n')[1];
    await killPrimary(nodes, primary, replica, [
      '--cluster-enabled',
      'yes',
      '--cluster-port',
      busPort,
      ...NODE_SETTINGS,
    ]);
  } else {
    await eventually(async () => (await isPrimary(replica)) || !(await replica.cli('CLUSTER', 'FAILOVER')), {
      intervalMs: 2000,
    });
  }
  await clusterAgrees(nodes);
  return isKilled ? 'a primary was killed' : 'CLUSTER FAILOVER';
}

async function reshard({ testbed, random }: FaultContext): Promise<string> {
  const nodes = testbed.nodes.cluster;
  const primaries = random.shuffled(await healthyPairs(nodes)).map(({ primary }) => primary);
  const [from, to] = await Promise.all(primaries.map((node) => node.cli('CLUSTER', 'MYID')));
  const slots = random.between(50, 300);
  await run((await redis()).cli, [
    ...['--cluster', 'reshard', `${nodes[0].host}:${nodes[0].port}`, '--cluster-yes'],
    ...['--cluster-from', from, '--cluster-to', to, '--cluster-slots', String(slots)],
  ]);
  await clusterAgrees(nodes);
  return `${slots} slots`;
}

async function failOverSentinel({ testbed, random }: FaultContext): Promise<string> {
  const nodes = testbed.nodes.sentinel;
  const { sentinels } = testbed.sentinels;
  const [{ primary, replica }] = await healthyPairs(nodes);
  const isKilled = random.chance(0.6);
  if (isKilled) {
    await killPrimary(nodes, primary, replica, ['--replicaof', replica.host, String(replica.port)]);
  } else {
    await patiently(() => sentinels[0].cli('SENTINEL', 'FAILOVER', 'main'));
    await patiently(() => isPrimary(replica));
  }
  await healthyPairs(nodes);
  for (const { cli } of sentinels) {
    await patiently(async () =>
      /^flags\nslave\n[^]*^master-link-status\nok$/m.test(await cli('SENTINEL', 'REPLICAS', 'main')),
    );
  }
  return isKilled ? 'the primary was killed' : 'SENTINEL FAILOVER';
}

/** Redis answers NOREPLICAS, also to an EXEC whose commands it has already queued. */
async function refuseWrites({ testbed, random }: FaultContext): Promise<string> {
  const [{ primary }] = await healthyPairs(testbed.nodes.sentinel);
  const milliseconds = random.between(500, 5000);
  for (const end = Date.now() + milliseconds; Date.now() < end;)
    for (const replicas of [9, 0]) await primary.cli('CONFIG', 'SET', 'min-replicas-to-write', replicas);
  return `on and off for ${milliseconds} ms`;
}

export const REDIS_FAULTS: Record<string, Fault> = {
  'cluster-failover': { weight: 2, lock: 'cluster', inject: failOverCluster },
  flush: {
    weight: 1,
    async inject({ writers }) {
      const { store, name } = writers.find(({ plan }) => plan.reloads)!;
      await store.drop();
      return `all keys of ${name}`;
    },
  },
  reshard: { weight: 2, lock: 'cluster', inject: reshard },
  'refused-writes': { weight: 2, lock: 'sentinel', inject: refuseWrites },
  'sentinel-failover': { weight: 2, lock: 'sentinel', inject: failOverSentinel },
};
