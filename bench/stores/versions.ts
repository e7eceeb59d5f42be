// Loads that find their rows in the store already.
import { basename, join } from 'node:path';
import { linkSync, rmSync } from 'node:fs';
import type { Comparison } from '../case.ts';
import { sinkwright, writerFolder } from '../measure.ts';
import { COLUMNS, usersCsv, writeRows } from '../users.ts';
import { besideRedisPipe, type RedisLoad, ROWS } from './redis.ts';

type Load = Pick<RedisLoad, 'spec' | 'commands'>;

/** An overwrite of all the rows, whose last version differs in one row of 100. */
export function onlyChanged({ spec, commands }: Load): Promise<Comparison> {
  const file = usersCsv(ROWS);
  let row = 0;
  const line = (values: string[]) => `${(row++ % 100 === 0 ? values.with(1, 'earlier') : values).join()}\n`;
  const earlier = writeRows('users.csv', ROWS, line, `${COLUMNS.join()}\n`);
  const overwrite = { keepVersions: 2, onlyChanged: true };
  return besideRedisPipe({
    rows: ROWS,
    spec: { ...spec, mode: 'overwrite', overwrite },
    commands,
    async prepare(writer) {
      const cwd = writerFolder('RedisWriter', writer, [earlier]);
      const run = () => sinkwright('run', { cwd });
      await run();
      rmSync(join(cwd, basename(file)));
      linkSync(file, join(cwd, basename(file)));
      return run;
    },
  });
}

export function diff({ spec, commands }: Load): Promise<Comparison> {
  return besideRedisPipe({
    rows: ROWS,
    spec: { ...spec, mode: 'overwrite' },
    commands,
    full: true,
    async prepare(writer) {
      const cwd = writerFolder('RedisWriter', writer, [usersCsv(ROWS)]);
      return () => sinkwright('diff', { cwd });
    },
  });
}
