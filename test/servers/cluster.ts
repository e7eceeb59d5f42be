import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '../../scripts/tools/cache.js';
import { helm, kubectl } from '../../scripts/tools/catalog.ts';
import type { Image } from '../../scripts/tools/image.ts';
import { atExit } from '../support/at-exit.ts';
import { inNamespace } from '../support/daemon.ts';
import { eventually } from '../support/eventually.ts';
import { projectRoot, tempFolder } from '../support/folders.ts';
import { startEmbeddedCluster } from './cluster-embedded.ts';

export interface ClusterAccess {
  kubeconfig: string;
  /** Pass `host` and `netns` to `startRedis` or `startHBase`, and pods reach that server at `host`. */
  host: string;
  netns?: string;
  /** Sinkwright's image, which the nodes have or can pull. */
  image: Image;
  /** A folder that the nodes see at the same path. */
  claimsFolder: string;
  /** While this file exists, the embedded cluster's API server is down. */
  apiServerSwitch?: string;
  stop(): Promise<void>;
}

export type Cluster = Awaited<ReturnType<typeof connectCluster>>;

/** The cluster that SINKWRIGHT_E2E_KUBECONFIG names, or else a new embedded one. Never the user's current context. */
export async function startCluster(): Promise<Cluster> {
  return connectCluster(process.env.SINKWRIGHT_E2E_KUBECONFIG ? namedCluster() : await startEmbeddedCluster());
}

function namedCluster(): ClusterAccess {
  const setting = (name: string) => {
    const value = process.env[`SINKWRIGHT_E2E_${name}`];
    if (!value)
      throw new Error(`SINKWRIGHT_E2E_KUBECONFIG also needs SINKWRIGHT_E2E_${name}: see docs/contributing.md.`);
    return value;
  };
  const image = /^(.+):([^:/]+)$/.exec(setting('IMAGE'));
  if (!image) throw new Error('SINKWRIGHT_E2E_IMAGE must be REPOSITORY:TAG.');
  return {
    kubeconfig: resolve(setting('KUBECONFIG')),
    host: setting('HOST'),
    image: { repository: image[1], tag: image[2] },
    claimsFolder: resolve(setting('FOLDER')),
    stop: async () => {},
  };
}

export async function connectCluster(access: ClusterAccess) {
  const programs = { kubectl: await kubectl(), helm: await helm() };
  const env = isolatedEnvironment(access);

  /** Runs a program on the cluster's network, in the project's folder, and returns its output. A failure throws. */
  const exec = (program: string, args: string[], input?: string) =>
    run(...inNamespace(access.netns, program, args), { cwd: projectRoot, env, input });

  /** Applies YAML text or objects. */
  function apply(manifests: string | object[], namespace = 'default'): Promise<string> {
    const text =
      typeof manifests === 'string' ? manifests : JSON.stringify({ apiVersion: 'v1', kind: 'List', items: manifests });
    return exec(programs.kubectl, ['apply', `--namespace=${namespace}`, '--filename=-'], text);
  }

  return {
    ...access,
    programs,
    env,
    exec,
    apply,
    kubectl: (...args: string[]) => exec(programs.kubectl, args),
    helm: (...args: string[]) => exec(programs.helm, args),
    /** Kills the API server, keeps it down for `downMs`, and returns when a new one is ready. */
    async restartApiServer(downMs = 0): Promise<void> {
      if (!access.apiServerSwitch) throw new Error("Only the embedded cluster's API server can be restarted.");
      const isReady = () =>
        exec(programs.kubectl, ['get', '--raw=/readyz']).then(
          () => true,
          () => false,
        );
      writeFileSync(access.apiServerSwitch, '');
      await eventually(async () => !(await isReady()));
      await sleep(downMs);
      rmSync(access.apiServerSwitch);
      await eventually(isReady, { timeoutMs: 180_000, intervalMs: 500 });
    },
    /** Makes a PersistentVolumeClaim, and returns the local folder that holds its files. */
    async createClaim(name: string, namespace = 'default'): Promise<string> {
      const folder = mkdtempSync(join(access.claimsFolder, 'claim-'));
      chmodSync(folder, 0o777);
      atExit('rm -rf "$1"', folder);
      await apply(claimOnFolder(name, namespace, folder), namespace);
      return folder;
    },
  };
}

/** Keeps kubectl and Helm away from the user's own settings and caches. */
function isolatedEnvironment({ kubeconfig, netns }: ClusterAccess): NodeJS.ProcessEnv {
  const home = tempFolder();
  const inherited = Object.keys(process.env).filter((name) => /^(HELM_|KUBE)/.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    ...(netns && { NO_PROXY: '*' }),
    KUBECONFIG: kubeconfig,
    KUBECACHEDIR: join(home, 'kubectl'),
    KUBERC: 'off',
    HELM_CACHE_HOME: join(home, 'helm-cache'),
    HELM_CONFIG_HOME: join(home, 'helm-config'),
    HELM_DATA_HOME: join(home, 'helm-data'),
  };
}

function claimOnFolder(name: string, namespace: string, path: string): object[] {
  const volumeName = `sinkwright-${basename(path).toLowerCase()}`;
  const shared = { accessModes: ['ReadWriteOnce'], storageClassName: '' };
  const size = { storage: '1Gi' };
  return [
    {
      apiVersion: 'v1',
      kind: 'PersistentVolume',
      metadata: { name: volumeName },
      spec: { ...shared, capacity: size, claimRef: { name, namespace }, hostPath: { path, type: 'Directory' } },
    },
    {
      apiVersion: 'v1',
      kind: 'PersistentVolumeClaim',
      metadata: { name },
      spec: { ...shared, volumeName, resources: { requests: size } },
    },
  ];
}
