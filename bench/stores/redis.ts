import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { redis } from '../../scripts/tools/catalog.ts';
import { startRedis } from '../../test/servers/redis.ts';
import type { Comparison, Contender } from '../case.ts';
import { measure, sinkwrightRun } from '../measure.ts';
import { COLUMNS, usersCsv, writeRows } from '../users.ts';

/** The command that stores a row as the hash model does: the key's column is not a field. */
export const hset = ([id, ...values]: string[]) => [
  ...['HSET', `users:${id}`],
  ...values.flatMap((value, i) => [COLUMNS[i + 1], value]),
];

export const resp = (command: string[]) =>
  `*${command.length}\r\n${command.map((part) => `$${Buffer.byteLength(part)}\r\n${part}\r\n`).join('')}`;

export interface RedisLoad {
  rows: number;
  /** The writer's spec, less its address and source. */
  spec: object;
  /** The baseline's commands for one row. */
  commands(values: string[]): string[][];
  /** Default: the generated CSV. */
  file?: string;
  schema?: string;
}

/** A RedisWriter beside `redis-cli --pipe` sending ready-made commands, into an empty server. Each row is one key. */
export async function besideRedisPipe({
  rows,
  spec,
  commands,
  file = usersCsv(rows),
  schema,
}: RedisLoad): Promise<Comparison> {
  const { cli } = await redis();
  const stdin = writeRows('commands', rows, (values) => commands(values).map(resp).join(''));
  const server = await startRedis({ args: ['--enable-debug-command', 'local'] });
  const { host, port } = server;
  const source = { files: { path: basename(file) }, schema };
  const digests = new Map<Contender, string>();

  return {
    rows,
    baseline: { name: 'redis-cli --pipe', run: () => measure(cli, ['-h', host, '-p', `${port}`, '--pipe'], { stdin }) },
    subject: sinkwrightRun('RedisWriter', { host, port, source, ...spec }, [file]),
    reset: () => server.cli('FLUSHALL', 'SYNC'),
    async verify(contender) {
      assert.equal(Number(await server.cli('DBSIZE')), rows, `keys stored by ${contender.name}`);
      // A digest of every key and value takes longer than the load, so it is taken once for each side.
      if (!digests.has(contender)) digests.set(contender, await server.cli('DEBUG', 'DIGEST'));
      assert.equal(new Set(digests.values()).size, 1, 'the two sides stored different data');
    },
    stop: () => server.stop(),
  };
}
