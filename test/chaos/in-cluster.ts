// A campaign runs inside the namespaces of an embedded cluster, where its signals, firewall rules and mounts can reach
// nothing else on the machine.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hbaseClassPath, mariadb, postgres, redis } from '../../scripts/tools/catalog.ts';
import { java } from '../../scripts/tools/java.ts';
import { nft } from '../../scripts/tools/operator.ts';
import { kafkaClassPath, weed } from '../../scripts/tools/sources.ts';
import { startEmbeddedCluster, startSecondNode } from '../servers/cluster-embedded.ts';
import { type Cluster, connectCluster } from '../servers/cluster.ts';
import { hdfsClassPath } from '../servers/hdfs.ts';
import { projectRoot, tempFolder } from '../support/folders.ts';

const ACCESS = 'SINKWRIGHT_CHAOS_CLUSTER';

/** Starts a cluster, runs this program again inside it, and there calls `work`. Exits with the code that it returns. */
export async function inCluster(work: (cluster: Cluster) => Promise<number>, tree?: () => string): Promise<never> {
  const access = process.env[ACCESS];
  if (!access) process.exit(await enterNewCluster(tree?.()));
  if (!readFileSync('/proc/1/cmdline', 'utf8').includes('cluster.sh')) {
    throw new Error(`${ACCESS} is set, but this process is not inside the embedded cluster.`);
  }
  process.exit(await work(await connectCluster(JSON.parse(access))));
}

async function enterNewCluster(tree?: string): Promise<number> {
  // There is no route out of the cluster.
  for (const fetchTool of [redis, java, hbaseClassPath, kafkaClassPath, weed, nft, hdfsClassPath, postgres, mariadb])
    await fetchTool();
  const { netns, stop, ...access } = await startEmbeddedCluster({ tree, quickRestarts: true });
  await connectCluster({ ...access, netns, stop });
  await startSecondNode({ ...access, netns });
  const spaces = dirname(netns!);
  const enter = [`--net=${netns}`, `--mount=${spaces}/mnt`, `--pid=${spaces}/pid_for_children`];
  const inside = spawn('nsenter', [...enter, `--wdns=${projectRoot}`, ...process.argv], {
    stdio: 'inherit',
    env: { ...process.env, [ACCESS]: JSON.stringify(access), TMPDIR: tempFolder(), NO_PROXY: '*', no_proxy: '*' },
  });
  const [code] = await once(inside, 'exit');
  await stop();
  return code ?? 1;
}
