import { readFileSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { debianRoot } from '../../scripts/tools/apt.ts';
import { run } from '../../scripts/tools/cache.js';
import { kubernetesPrograms } from '../../scripts/tools/catalog.ts';
import { buildImage } from '../../scripts/tools/image.ts';
import { startDaemon } from '../support/daemon.ts';
import { tempFolder } from '../support/folders.ts';
import type { ClusterAccess } from './cluster.ts';

const NODE_ADDRESS = '10.200.0.1';
const NODE_PACKAGES = [
  'containerd',
  'runc',
  'etcd-server',
  'busybox-static',
  'containernetworking-plugins',
  'iproute2',
];

export const canEmbedCluster = () => process.platform === 'linux' && process.getuid?.() === 0;

export interface EmbeddedOptions {
  /** What to build the image from, in place of the work tree. */
  tree?: string;
  /** A container that ends starts again after a second, however often it has ended. */
  quickRestarts?: boolean;
}

/** Loads a Docker archive into the node of the embedded cluster that has this network namespace. */
export async function importImage(netns: string, archive: string): Promise<void> {
  const ctr = [join(await debianRoot(NODE_PACKAGES), 'wrappers/ctr'), '--namespace=k8s.io'];
  await run('nsenter', [`--mount=${join(netns, '../mnt')}`, ...ctr, 'images', 'import', archive]);
}

const nodeEnvironment = (kubernetes: string, debian: string) => ({
  PATH: [kubernetes, join(debian, 'wrappers'), process.env.PATH].join(delimiter),
  NO_PROXY: '*',
});

const preference = { matchExpressions: [{ key: 'kubernetes.io/hostname', operator: 'In', values: ['second'] }] };
/** The `pod` of a writer that runs on the node `second` for as long as it is there. */
export const ON_SECOND_NODE = {
  tolerations: [{ key: 'second', operator: 'Exists' }],
  affinity: { nodeAffinity: { preferredDuringSchedulingIgnoredDuringExecution: [{ weight: 100, preference }] } },
};

/** Adds the node `second` to an embedded cluster. All its processes end with the cluster's. */
export async function startSecondNode({ netns, kubeconfig }: Pick<ClusterAccess, 'netns' | 'kubeconfig'>) {
  const folder = dirname(kubeconfig);
  const env = nodeEnvironment(await kubernetesPrograms(), await debianRoot(NODE_PACKAGES));
  const inside = Object.entries({ net: 'net', mount: 'mnt', uts: 'uts', pid: 'pid_for_children' }).map(
    ([flag, file]) => `--${flag}=${join(netns!, '..', file)}`,
  );
  const daemon = startDaemon(
    'nsenter',
    [...inside, 'bash', join(import.meta.dirname, 'cluster-node.sh'), folder, NODE_ADDRESS],
    { env },
  );
  await daemon.waitUntil(() => daemon.log().includes('node is ready'), 240_000);
  const kubelet = readFileSync(join(folder, 'second/kubelet.pid'), 'utf8').trim();
  return { killKubelet: () => run('nsenter', [...inside, 'bash', '-c', 'kill -KILL "$0"', kubelet]) };
}

/** Starts the cluster of cluster.sh, with the image built from the work tree. */
export async function startEmbeddedCluster({ tree, quickRestarts }: EmbeddedOptions = {}): Promise<ClusterAccess> {
  if (!canEmbedCluster()) {
    throw new Error(
      'The embedded cluster needs root on Linux. To use another, set SINKWRIGHT_E2E_KUBECONFIG: see docs/contributing.md.',
    );
  }
  const folder = tempFolder();
  const archive = join(folder, 'image.tar');
  const [kubernetes, debian, image] = await Promise.all([
    kubernetesPrograms(),
    debianRoot(NODE_PACKAGES),
    buildImage(archive, tree),
  ]);

  const namespaces = ['--net', '--mount', '--pid', '--uts', '--fork', '--kill-child', '--mount-proc'];
  const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
  const script = [join(import.meta.dirname, 'cluster.sh'), folder, NODE_ADDRESS, join(debian, 'usr/lib/cni')];
  const busybox = (await run('find', [debian, '-path', '*bin/busybox', '-type', 'f'])).trim();
  const env = { ...nodeEnvironment(kubernetes, debian), QUICK_RESTARTS: quickRestarts ? 'yes' : '' };
  const daemon = startDaemon('unshare', [...namespaces, 'bash', ...script, busybox, architecture], { env });
  await daemon.waitUntil(() => daemon.log().includes('cluster is ready'), 300_000);

  const netns = `/proc/${daemon.pid}/ns/net`;
  await importImage(netns, archive);
  rmSync(archive);

  return {
    kubeconfig: join(folder, 'admin.conf'),
    host: NODE_ADDRESS,
    netns,
    image,
    claimsFolder: tempFolder(),
    apiServerSwitch: join(folder, 'api-server-down'),
    stop: () => daemon.stop(),
  };
}
