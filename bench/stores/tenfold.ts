import { basename } from 'node:path';
import { startRedis } from '../../test/servers/redis.ts';
import type { Comparison, Contender } from '../case.ts';
import { sinkwrightRun } from '../measure.ts';
import { HASHES, verifyHashes } from './redis.ts';

export interface GrowingLoad {
  /** Of the smaller input. */
  rows: number;
  fileOf(rows: number): string | Promise<string>;
  /** Added to the view. */
  view?: object;
  /** Added to the writer's spec. */
  spec?: object;
  /** The `HSET` that would store a row. */
  stored(values: string[]): string[];
}

/** One load into Redis hashes, beside the same load of a tenth of the rows. */
export async function besideATenth(load: GrowingLoad): Promise<Comparison> {
  const server = await startRedis();
  const contender = async (rows: number): Promise<Contender> => {
    const file = await load.fileOf(rows);
    const source = { files: { path: basename(file), settleTime: '0s' }, ...load.view };
    const spec = { host: server.host, port: server.port, source, ...HASHES, ...load.spec };
    return { ...sinkwrightRun('RedisWriter', spec, [file]), name: `${rows.toLocaleString('en')} rows`, rows };
  };
  return {
    baseline: await contender(load.rows),
    subject: await contender(10 * load.rows),
    storePids: [server.pid],
    reset: () => server.cli('FLUSHALL', 'SYNC'),
    verify: ({ rows }) => verifyHashes(server, rows!, load.stored),
    stop: () => server.stop(),
  };
}
