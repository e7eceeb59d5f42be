// Loads whose end state shows a lost or reordered row.
import { expect } from 'vitest';
import type { RedisServer } from '../../servers/redis.ts';
import { eventually } from '../../support/eventually.ts';
import { contents, csv, keyCounts, table } from './support.ts';

/** Each key gets four rows. Each row has a field of its own, and all write `last`. */
export function numberedHashes(keys: number) {
  const cells = (turn: number) => [0, 1, 2, 3].map((field) => (field === turn ? 'x' : ''));
  // Half the keys get their rows one after another, and half far apart.
  const place = (row: number) =>
    row < 2 * keys ? [row >> 2, row % 4] : [keys / 2 + (row % (keys / 2)), Math.floor(row / (keys / 2)) - 4];
  return {
    rows: 4 * keys,
    spec: table({ ttl: 900 }),
    files: { 'a.csv': csv('id,last,a,b,c,d', 4 * keys, (row) => [...place(row), ...cells(place(row)[1])].join()) },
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
