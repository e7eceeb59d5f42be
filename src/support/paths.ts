import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { invalidSetting } from './problem.ts';

/** A folder that a setting's path is relative to. A confined one is a volume, which the path may not leave. */
export interface Root {
  folder: string;
  confined: boolean;
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The mounts that hold an absolute path, the innermost first, since it hides the others. */
export function mountsHolding<Mount extends { path: string }>(mounts: Mount[] | undefined, path: string): Mount[] {
  return (mounts ?? [])
    .filter((mount) => isInside(mount.path, path))
    .sort((left, right) => resolve(right.path).length - resolve(left.path).length);
}

export function resolveIn(root: Root, path: string, setting: string): string {
  if (!root.confined) return resolve(root.folder, path);
  const resolved = join(root.folder, path);
  if (!isInside(root.folder, resolved)) throw invalidSetting(setting, 'must stay inside its volume');
  return resolved;
}
