import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { Redis } from 'ioredis';
import { redis } from '../../scripts/tools/catalog.ts';
import { slotOf } from '../../src/connectors/redis/client/slots.ts';
import { firstSlots, startRedisCluster } from '../../test/servers/redis-groups.ts';
import { type RedisServer, startRedis } from '../../test/servers/redis.ts';
import type { Comparison, Contender } from '../case.ts';
import { measure, sinkwrightRun } from '../measure.ts';
import { COLUMNS, user, usersCsv, writeRows } from '../users.ts';

export const ROWS = 1_000_000;
/** For the sources other than plain files, and as the tenth of a `tenfold` case. */
export const SOURCE_ROWS = 2_000_000;
const SAMPLED_ROWS = 5000;
export const TYPES =
  'user_id bigint, name string, email string, city string, age int, score double, active boolean, signed_up date';
export const HASHES = { dbTable: 'users', mode: 'append', options: { 'key.column': 'user_id' } };

/** The command that stores a row as the hash model does: the key's column is not a field. */
export const hset = ([id, ...values]: string[]) => [
  ...['HSET', `users:${id}`],
  ...values.flatMap((value, i) => [COLUMNS[i + 1], value]),
];

const TTL = 72_000;
export const EXPIRING_HASHES = { ...HASHES, options: { ...HASHES.options, ttl: TTL } };
export const hsetAndExpire = (values: string[]) => [hset(values), ['EXPIRE', `users:${values[0]}`, String(TTL)]];

/** A row under `TYPES`, as the JVM prints it. */
export const typed = (values: string[]) => values.with(5, values[5].replace(/0$/, ''));

export const resp = (command: string[], encoding: BufferEncoding = 'utf8') =>
  `*${command.length}\r\n${command.map((part) => `$${Buffer.byteLength(part, encoding)}\r\n${part}\r\n`).join('')}`;

export interface RedisLoad {
  rows: number;
  /** The writer's spec, less its address and source. */
  spec: object;
  /** The baseline's commands for one row, which all have the same key. */
  commands(values: string[]): string[][];
  /** Of the commands. With `latin1` a character is a byte. */
  encoding?: BufferEncoding;
  /** Default: the generated CSV. */
  file?: string;
  schema?: string;
  sql?: string;
  /** Each run finds the rows already there. */
  full?: boolean;
  /** Three primaries, each with a redis-cli and a ready-made file of its own. */
  cluster?: boolean;
  /** Is given the writer's whole spec before each run, untimed, and returns what is run in place of a plain load. */
  prepare?(writer: object): Promise<Contender['run']>;
  /** Runs beside each load. */
  meanwhile?(server: RedisServer): Promise<unknown>;
}

/** A RedisWriter beside `redis-cli --pipe` sending ready-made commands. Both must store the same. */
export async function besideRedisPipe(load: RedisLoad): Promise<Comparison> {
  const { rows, spec, commands, encoding, file = usersCsv(rows), schema, sql } = load;
  const { cli } = await redis();
  const options = { args: ['--enable-debug-command', 'local'] };
  const servers = load.cluster ? (await startRedisCluster(options)).nodes : [await startRedis(options)];
  const onAll = (...command: string[]) => Promise.all(servers.map((server) => server.cli(...command)));
  const boundaries = firstSlots(servers.length);
  const ownerOf = (key: string) =>
    boundaries.findLastIndex((first) => first <= slotOf(Buffer.from(key), 0, key.length));
  const pipes = servers.flatMap(({ port }, index) => [
    String(port),
    writeRows('commands', rows, (values) => {
      const own = commands(values).filter(([, key]) => !load.cluster || ownerOf(key) === index);
      const text = own.map((command) => resp(command, encoding)).join('');
      return encoding ? Buffer.from(text, encoding) : text;
    }),
  ]);
  const script = 'while [ $# -gt 0 ]; do "$0" -p "$1" --pipe --pipe-timeout 0 < "$2" & shift 2; done; wait';
  const pipe = () => measure('sh', ['-c', script, cli, ...pipes]);
  const [{ host, port }] = servers;
  // With a trigger, `run` keeps a checkpoint as a pod does. An overwrite has no cursors to keep.
  const trigger = 'mode' in spec && spec.mode === 'overwrite' ? undefined : { mode: 'once' };
  const writer = {
    host,
    port,
    trigger,
    source: { files: { path: basename(file), settleTime: '0s' }, schema, sql },
    ...spec,
  };
  const sampled = [
    ...new Set(
      Array.from({ length: SAMPLED_ROWS }, (_, at) => commands(user(Math.floor((at * rows) / SAMPLED_ROWS)))[0][1]),
    ),
  ];
  let { run } = sinkwrightRun('RedisWriter', writer, [file]);
  const beside = (own: Contender['run']) => async () => (await Promise.all([own(), load.meanwhile?.(servers[0])]))[0];
  const counts = new Set<string>();
  const digests = new Set<string>();

  return {
    rows,
    baseline: { name: 'redis-cli --pipe', run: beside(pipe) },
    subject: { name: 'sinkwright', run: beside(() => run()) },
    storePids: servers.map(({ pid }) => pid),
    async reset() {
      await onAll('FLUSHALL', 'SYNC');
      if (load.full) await pipe();
      if (load.prepare) run = await load.prepare(writer);
    },
    async verify(contender) {
      const count = (await onAll('INFO', 'keyspace')).map((info) => /keys=\d+,expires=\d+/.exec(info)?.[0]);
      assert.ok(count.every(Boolean), `${contender.name} stored nothing`);
      assert.equal(counts.add(count.join()).size, 1, `the counts of keys differ: ${[...counts].join(' and ')}`);
      const values = await Promise.all(
        servers.map(({ cli }, index) =>
          cli('DEBUG', 'DIGEST-VALUE', ...sampled.filter((key) => !load.cluster || ownerOf(key) === index)),
        ),
      );
      assert.doesNotMatch(values.join(), /0{40}/, `${contender.name} left out a key`);
      assert.equal(digests.add(values.join()).size, 1, 'the two sides stored different data');
    },
    stop: () => Promise.all(servers.map((server) => server.stop())),
  };
}

/** Throws unless the server holds `rows` keys, and 1,000 rows from all over the input have the fields that `stored` gives. */
export async function verifyHashes(server: RedisServer, rows: number, stored: (values: string[]) => string[]) {
  assert.equal(Number(await server.cli('DBSIZE')), rows);
  const client = new Redis({ host: server.host, port: server.port });
  try {
    for (let sample = 1; sample <= 1000; sample++) {
      const [, key, ...fields] = stored(user(Math.ceil((sample * rows) / 1000) - 1));
      assert.deepEqual(await client.call('HGETALL', key), fields);
    }
  } finally {
    client.disconnect();
  }
}

/** For a load whose input is not the generated CSV itself, but some cells made from each of its rows. */
export function reshaped(header: string, cells: (values: string[]) => string[]) {
  return writeRows('rows.csv', ROWS, (values) => `${cells(values).join()}\n`, `${header}\n`);
}
