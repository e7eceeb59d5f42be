import { openApi } from '../servers/cluster-api.ts';
import { installChart } from '../servers/cluster-chart.ts';
import type { Cluster } from '../servers/cluster.ts';
import { startHBase } from '../servers/hbase.ts';
import { startHdfs } from '../servers/hdfs.ts';
import { startKafka } from '../servers/kafka.ts';
import { startMysql } from '../servers/mysql.ts';
import { startPostgres } from '../servers/postgres.ts';
import { caughtUp, startRedisCluster, startSentinelGroup } from '../servers/redis-groups.ts';
import { type RedisServer, startRedis } from '../servers/redis.ts';
import { startS3 } from '../servers/s3.ts';
import { startSchemaRegistry } from '../servers/schema-registry.ts';
import { Lock } from './lock.ts';

/** Without the second, a primary that has lost its replica would take another's. */
export const NODE_SETTINGS = ['--cluster-node-timeout', '4000', '--cluster-allow-replica-migration', 'no'];

export type Testbed = Awaited<ReturnType<typeof startTestbed>>;

/** The operator and every server. */
export async function startTestbed(cluster: Cluster) {
  const { host } = cluster;
  const [{ api }, hbase, kafka, s3, streams, sentinelGroup, clusterNodes, hdfs, registry, postgres, mysql] =
    await Promise.all([
      openApi(cluster),
      startHBase({ host }),
      startKafka({ host }),
      startS3({ host }),
      startRedis({ host }),
      startSentinelGroup({ host }),
      startReplicatedCluster(host),
      startHdfs({ host }),
      startSchemaRegistry({}, { host }),
      startPostgres(undefined, { host }),
      startMysql('MariaDB', undefined, { host }),
      installChart(cluster),
    ]);
  return {
    cluster,
    api,
    hbase,
    kafka,
    s3,
    hdfs,
    registry,
    databases: { postgres, mysql },
    /** Holds the Redis Streams that are read. */
    streams,
    sentinels: sentinelGroup,
    /** The data nodes. One that is started again takes its own place in the list. */
    nodes: { cluster: clusterNodes, sentinel: [sentinelGroup.primary, sentinelGroup.replica] },
    /** Two faults at once could make a server lose data by itself, as a failover in the middle of a reshard can. */
    locks: {
      api: new Lock(),
      cluster: new Lock(),
      sentinel: new Lock(),
      hbase: new Lock(),
      kafka: new Lock(),
      hdfs: new Lock(),
      registry: new Lock(),
    },
  };
}

async function startReplicatedCluster(host: string): Promise<RedisServer[]> {
  const { nodes, addReplica } = await startRedisCluster({ host, args: NODE_SETTINGS });
  const replicas: RedisServer[] = [];
  for (const primary of nodes) replicas.push(await addReplica(primary));
  await Promise.all(replicas.map((replica, index) => caughtUp(replica, nodes[index])));
  return [...nodes, ...replicas];
}

export async function primariesOf(nodes: RedisServer[]): Promise<RedisServer[]> {
  const roles = await Promise.all(nodes.map((node) => node.cli('ROLE')));
  return nodes.filter((_, index) => roles[index].startsWith('master'));
}
