import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EncodedRows } from '../../../src/engine/contracts/encoded-batch.ts';
import { Effect } from '../../../src/engine/contracts/overwrite.ts';
import { BlockFile } from '../../../src/engine/modes/block-file.ts';
import { Digester } from '../../../src/engine/modes/overwrite/digests.ts';
import { Partitions } from '../../../src/engine/modes/overwrite/partitions.ts';
import { StoredKeys } from '../../../src/engine/modes/overwrite/stored-keys.ts';
import { planWrites } from '../../../src/engine/modes/overwrite/write-plan.ts';
import { tempFolder } from '../../support/folders.ts';

const SEED = 7;

function pageOf(keys: string[]) {
  let end = 0;
  const ends = Uint32Array.from(keys, (key) => (end += key.length));
  return { bytes: Buffer.from(keys.join(''), 'latin1'), starts: ends.map((end, at) => end - keys[at].length), ends };
}

test('exactly the keys that have no row are stale, also when the partitions spill and the scan repeats keys', async () => {
  const odd = ['', '\u0000', '\u00ff"\\\n', 'x'.repeat(5000)];
  const existing = [
    ...Array.from({ length: 400_000 }, (_, id) => `users:${id}`),
    ...odd,
    ...odd.map((key) => `${key}!`),
  ];
  const isStale = (key) => key.endsWith('77') || key.endsWith('!');
  const rows = new EncodedRows();
  for (const key of [...existing.filter((candidate) => !isStale(candidate)), 'users:new']) {
    const start = rows.out.length;
    rows.out.append(Buffer.from(key, 'latin1'));
    rows.add(0, start, rows.out.length, 0);
  }
  const file = new BlockFile(join(tempFolder(), 'spool'));
  const digests = new Partitions(file);
  digests.add(new Digester({ effectOf: () => Effect.replace } as any, SEED, false).digest(rows.batch()));
  const stored = new StoredKeys(file, SEED, () => false);
  for (let at = 0; at < existing.length; at += 900) stored.add(pageOf(existing.slice(at, at + 1000)));
  stored.flush();

  const plan = await planWrites(digests, rows.batch().count, stored, {});
  expect(plan).toMatchObject({ storedCount: existing.length, counts: { added: 1, removed: 4004 } });
  expect([...stored.select(plan.stale, 1000)].flat().sort()).toEqual(existing.filter(isStale).sort());
});
