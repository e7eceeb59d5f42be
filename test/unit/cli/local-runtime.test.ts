import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { localRuntime } from '../../../src/cli/local-runtime.ts';
import { tempFolder } from '../../support/folders.ts';
import { FolderLock } from '../../../src/checkpoints/folder-lock.ts';

const OUTER = { path: '/etc/hadoop//////////', configMap: { name: 'outer' } };
const INNER = { path: '/etc/hadoop/hbase', secret: { secretName: 'inner' } };

test.each([
  [OUTER, INNER],
  [INNER, OUTER],
])('a path is found in the innermost mount, as in a pod (%#)', (...mounts) => {
  const local: any = {
    writer: { kind: 'HBaseStreamWriter', name: 'w', spec: { pod: { mounts } } },
    folder: tempFolder(),
    dataOf: (_, name) => new Map([['site.xml', Buffer.from(name)]]),
  };
  const runtime = localRuntime(local, { scratchFolder: tempFolder(), log: console });
  const read = (path: string) => readFileSync(runtime.resolvePath(path, 'setting'), 'utf8');
  expect(['/etc/hadoop/site.xml', '/etc/hadoop/hbase/site.xml'].map(read)).toEqual(['outer', 'inner']);
});

test('two writers of one process cannot hold one checkpoint', async () => {
  const folder = tempFolder();
  const [first, second] = [new FolderLock(folder), new FolderLock(folder)];
  await first.acquire();
  await expect(second.acquire()).rejects.toMatchObject({ reason: 'CheckpointInUse' });
  await second.release();
  await first.check();
  await first.release();
  await second.acquire();
});
