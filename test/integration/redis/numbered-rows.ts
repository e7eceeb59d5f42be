// Loads whose end state shows a lost or reordered row.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { RedisServer } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';
import { contents, csv, keyCounts, type RunOptions, startWriter, streaming, table } from './support.ts';

/** The worker's entry in the checkpoint at `state`. */
export function committed(folder: string) {
  return JSON.parse(readFileSync(join(folder, 'state/checkpoint.json'), 'utf8')).workers[0];
}

/** Each key gets four rows. Each row has a field of its own, and all write `last`. */
export function numberedHashes(keys: number) {
  const cells = (turn: number) => [0, 1, 2, 3].map((field) => (field === turn ? 'x' : ''));
  // Half the keys get their rows one after another, and half far apart.
  const place = (row: number) =>
    row < 2 * keys ? [row >> 2, row % 4] : [keys / 2 + (row % (keys / 2)), Math.floor(row / (keys / 2)) - 4];
  const half = (first: number) =>
    csv('id,last,a,b,c,d', 2 * keys, (row) => [...place(first + row), ...cells(place(first + row)[1])].join());
  const files = { '1.csv': half(0), '2.csv': half(2 * keys) };
  return {
    rows: 4 * keys,
    spec: table({ ttl: 900, checkpointLocation: 'state' }),
    files,
    /** Streams the first half slowly. The rest comes on demand, so the load cannot end before a fault has begun. */
    stream(spec: object, options?: RunOptions) {
      const writer = startWriter(
        { ...spec, ...streaming, maxRowsPerSecond: keys },
        { '1.csv': files['1.csv'] },
        options,
      );
      return {
        ...writer,
        addRest: () => writer.add({ '2.csv': files['2.csv'] }),
        async finish() {
          await eventually(() => expect(committed(writer.folder).progress.rowsWritten, writer.stderr()).toBe(4 * keys));
          expect((await writer.stop()).code).toBe(0);
        },
      };
    },
    async verify(servers: RedisServer | RedisServer[]) {
      const wrong = Object.entries(await contents(servers)).filter(
        ([, hash]) => hash.last !== '3' || Object.keys(hash).length !== 5,
      );
      expect(wrong.slice(0, 5)).toEqual([]);
      expect(await keyCounts(servers)).toEqual({ keys, expiring: keys });
    },
  };
}

export async function underWay(servers: RedisServer | RedisServer[], keys = 1) {
  await eventually(async () => (await keyCounts(servers)).keys >= keys, { intervalMs: 20 });
}
