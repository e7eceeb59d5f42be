import { join } from 'node:path';
import { startRedis } from '../../test/servers/redis.ts';
import type { Comparison, Contender } from '../case.ts';
import { measure, writerFolder } from '../measure.ts';
import { writeCsv } from '../users.ts';
import { HASHES, hset, verifyHashes } from './redis.ts';

const FILES_EACH = 10;
const FILE_ROWS = 100_000;
const WORKER = join(import.meta.dirname, 'one-share.js');

/**
 * Several workers that share out one folder, beside a single worker. The input grows with the workers, so that a
 * process's start weighs the same on both sides. CPU seconds are their sum, and memory is the highest of them.
 */
export async function besideOneWorker(workers: number): Promise<Comparison> {
  const server = await startRedis();
  const files = Array.from({ length: workers * FILES_EACH }, (_, index) =>
    writeCsv(`users-${index}.csv`, FILE_ROWS, index * FILE_ROWS),
  );
  const spec = { host: server.host, port: server.port, source: { files: { path: '*.csv' } }, ...HASHES };
  const contender = (count: number): Contender => ({
    name: count === 1 ? '1 worker' : `${count} workers`,
    rows: count * FILES_EACH * FILE_ROWS,
    async run() {
      const cwd = writerFolder('RedisWriter', spec, files.slice(0, count * FILES_EACH));
      const runs = await Promise.all(
        Array.from({ length: count }, (_, index) =>
          measure(process.execPath, [WORKER, `${index}`, `${count}`], { cwd }),
        ),
      );
      return {
        seconds: Math.max(...runs.map((run) => run.seconds)),
        cpuSeconds: runs.reduce((sum, run) => sum + run.cpuSeconds!, 0),
        peakMiB: Math.max(...runs.map((run) => run.peakMiB!)),
      };
    },
  });
  return {
    baseline: contender(1),
    subject: contender(workers),
    storePids: [server.pid],
    reset: () => server.cli('FLUSHALL', 'SYNC'),
    verify: ({ rows }) => verifyHashes(server, rows!, hset),
    stop: () => server.stop(),
  };
}
