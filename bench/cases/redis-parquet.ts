import { DuckDBInstance } from '@duckdb/node-api';
import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, hset, ROWS, typed } from '../stores/redis.ts';
import { usersCsv } from '../users.ts';

async function parquetOf(csv: string): Promise<string> {
  const path = csv.replace(/csv$/, 'parquet');
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  await connection.run(`copy (from read_csv('${csv}')) to '${path}'`);
  connection.closeSync();
  instance.closeSync();
  return path;
}

export default {
  title: '2,000,000 Parquet rows appended to Redis hashes',
  target: { speed: 0.95, peakMiB: 256 },
  setUp: async () =>
    besideRedisPipe({
      rows: ROWS,
      spec: HASHES,
      file: await parquetOf(usersCsv(ROWS)),
      commands: (values) => [hset(typed(values))],
    }),
} satisfies Case;
