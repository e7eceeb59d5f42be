import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { debianRoot, libraryFolders } from './apt.ts';
import { onPath, run } from './cache.js';

export type Buildah = (command: string, ...args: string[]) => Promise<string>;

/** buildah, with its images and settings in `home`, apart from the system's. */
export async function prepareBuildah(home: string): Promise<Buildah> {
  mkdirSync(home, { recursive: true });
  const launcher = await findLauncher(home);
  const storage = [`--root=${home}/storage`, `--runroot=${home}/run`, '--storage-driver=overlay'];
  // Only images made here are ever read, and nothing signs those.
  const policyFile = join(home, 'policy.json');
  writeFileSync(policyFile, JSON.stringify({ default: [{ type: 'insecureAcceptAnything' }] }));

  return async (command, ...args) => {
    const policy = ['build', 'from', 'commit', 'push'].includes(command) ? [`--signature-policy=${policyFile}`] : [];
    // In a mount namespace of its own, so that an interrupted build leaves nothing mounted.
    return (await run('unshare', ['--mount', ...launcher, ...storage, command, ...policy, ...args])).trim();
  };
}

async function findLauncher(home: string): Promise<string[]> {
  const installed = onPath('buildah', { args: ['--version'], atLeast: '1.28' });
  if (installed) return [installed];
  const root = await debianRoot(['buildah']);
  // buildah starts copies of itself with an empty environment, so LD_LIBRARY_PATH cannot lead it to its libraries.
  const libraryCache = join(home, 'ld.so.cache');
  await run('/sbin/ldconfig', ['-X', '-C', libraryCache, ...libraryFolders(root)]);
  return ['sh', '-c', 'mount --bind "$0" /etc/ld.so.cache && exec "$@"', libraryCache, join(root, 'usr/bin/buildah')];
}
