import { basename } from 'node:path';
import { startRedis } from '../../test/servers/redis.ts';
import type { Comparison, Contender } from '../case.ts';
import { sinkwright, writerFolder } from '../measure.ts';
import { HASHES, verifyHashes } from './redis.ts';

export interface GrowingLoad {
  /** Of the smaller input. */
  rows: number;
  /** A file, or the part of a writer's spec that reads another source. */
  inputOf(rows: number): string | object | Promise<string | object>;
  /** Added to the view of a file. */
  view?: object;
  /** Added to the writer's spec. */
  spec?: object;
  /** They run in turn, and the last is measured. Default: one `run`. */
  commands?: ('run' | 'diff')[];
  /** The `HSET` that would store a row. */
  stored(values: string[]): string[];
  stop?(): Promise<unknown>;
}

/** One load into Redis hashes, beside the same load of a tenth of the rows. */
export async function besideATenth(load: GrowingLoad): Promise<Comparison> {
  const server = await startRedis();
  const contender = async (rows: number): Promise<Contender> => {
    const input = await load.inputOf(rows);
    const [files, reading] =
      typeof input === 'string'
        ? [[input], { source: { files: { path: basename(input), settleTime: '0s' }, ...load.view } }]
        : [[], input];
    const spec = { host: server.host, port: server.port, ...reading, ...HASHES, ...load.spec };
    const run: Contender['run'] = async () => {
      const cwd = writerFolder('RedisWriter', spec, files);
      const measurements = [];
      for (const command of load.commands ?? ['run']) measurements.push(await sinkwright(command, { cwd }));
      return measurements.at(-1)!;
    };
    return { run, name: `${rows.toLocaleString('en')} rows`, rows };
  };
  return {
    baseline: await contender(load.rows),
    subject: await contender(10 * load.rows),
    storePids: load.commands ? undefined : [server.pid],
    reset: () => server.cli('FLUSHALL', 'SYNC'),
    verify: ({ rows }) => verifyHashes(server, rows!, load.stored),
    stop: () => Promise.all([server.stop(), load.stop?.()]),
  };
}
