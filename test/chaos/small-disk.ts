import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../scripts/tools/cache.js';

const MEBIBYTES = 16;

/** Mounts a file system on `folder` that is small enough to fill. */
export async function smallDisk(folder: string) {
  await run('mount', ['-t', 'tmpfs', '-o', `size=${MEBIBYTES}m,mode=777`, 'tmpfs', folder]);
  const filler = join(folder, '.filler');
  return {
    folder,
    fill(): void {
      try {
        writeFileSync(filler, Buffer.alloc(MEBIBYTES << 20), { flag: 'a' });
      } catch (error: any) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: () => rmSync(filler, { force: true }),
  };
}

export type SmallDisk = Awaited<ReturnType<typeof smallDisk>>;
