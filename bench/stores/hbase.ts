import assert from 'node:assert/strict';
import { basename, delimiter, join } from 'node:path';
import { hbaseClassPath } from '../../scripts/tools/catalog.ts';
import { compileJava, java } from '../../scripts/tools/java.ts';
import type { HBaseServer } from '../../test/servers/hbase.ts';
import { sparkClassPath } from '../../test/producers/spark.ts';
import { tempFolder } from '../../test/support/folders.ts';
import type { Comparison } from '../case.ts';
import { measure, sinkwrightRun } from '../measure.ts';
import { COLUMNS, idSplits, UPPER_NAME, user, usersParquet, writeRows } from '../users.ts';
import { typed } from './redis.ts';

const TABLE = 'users';
const FAMILY = 'd';
const SAMPLE_ROWS = 2000;
const FIELDS = COLUMNS.slice(1);

export interface HBaseLoad {
  rows: number;
  regions: number;
  /** The writer reads Parquet through `UPPER_NAME`. */
  isThroughSql?: boolean;
  /** Added to the environment of both sides. */
  env?: NodeJS.ProcessEnv;
}

/** A Java program in this folder that loads a CSV. */
interface Loader {
  name: string;
  mainClass: string;
  /** Its libraries beyond HBase's. */
  libraries: string[];
  jvmFlags: string[];
}

export const besideBufferedMutator = (hbase: HBaseServer, load: HBaseLoad) =>
  beside({ name: 'Java BufferedMutator', mainClass: 'LoadCsv', libraries: [], jvmFlags: [] }, hbase, load);

export async function besideSpark(hbase: HBaseServer, load: HBaseLoad): Promise<Comparison> {
  const libraries = [await sparkClassPath()];
  const jvmFlags = ['--add-opens=java.base/java.net=ALL-UNNAMED', '--add-opens=java.base/java.lang.invoke=ALL-UNNAMED'];
  const loader = { name: 'Spark 3.5, local', mainClass: 'SparkLoadCsv', libraries, jvmFlags };
  return beside(loader, hbase, {
    ...load,
    env: { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: 'localhost', ...load.env },
  });
}

/** An HBaseStreamWriter beside a Java loader, each reading the same CSV into a new table. */
async function beside(
  loader: Loader,
  hbase: HBaseServer,
  { rows, regions, isThroughSql, env }: HBaseLoad,
): Promise<Comparison> {
  const stored = (values: string[]) => (isThroughSql ? typed(values).with(1, values[1].toUpperCase()) : values);
  const file = writeRows('users.csv', rows, (values) => `${stored(values).join()}\n`, `${COLUMNS.join()}\n`);
  const input = isThroughSql ? await usersParquet(rows) : file;
  const source = join(import.meta.dirname, `${loader.mainClass}.java`);
  const classes = await compileJava([source], [...loader.libraries, await hbaseClassPath()].join(delimiter));
  const args = [...hbase.address.jvmFlags, ...loader.jvmFlags, loader.mainClass, file, TABLE, FAMILY];
  const CLASSPATH = [classes, ...loader.libraries, hbase.address.classPath].join(delimiter);
  const jvm = await java();
  const writer = {
    connection: hbase.connection,
    table: TABLE,
    columnsMapping: Object.fromEntries(FIELDS.map((name) => [name, `${FAMILY}:${name}`])),
    rowKey: { from: COLUMNS[0] },
    trigger: { mode: 'once' },
    source: { files: { path: basename(input) }, sql: isThroughSql ? UPPER_NAME : undefined },
  };
  const expected = firstRows(rows, stored);
  let tableExists = false;

  return {
    rows,
    baseline: { name: loader.name, run: () => measure(jvm, args, { cwd: tempFolder(), env: { ...env, CLASSPATH } }) },
    subject: sinkwrightRun('HBaseStreamWriter', writer, [input], { env }),
    storePids: [hbase.pid],
    async reset() {
      if (tableExists) await hbase.dropTable(TABLE);
      await hbase.createTable(TABLE, [FAMILY], idSplits(regions));
      tableExists = true;
    },
    async verify({ name }) {
      assert.equal(await hbase.count(TABLE), rows, `rows stored by ${name}`);
      assert.deepEqual(await hbase.rows(TABLE, { limit: SAMPLE_ROWS }), expected);
    },
    stop: () => hbase.stop(),
  };
}

/** The rows with the lowest keys, which come from all over the file. */
function firstRows(rows: number, stored: (values: string[]) => string[]) {
  const ids = Array.from({ length: rows }, (_, index) => ({ index, id: Number(user(index)[0]) }));
  const sample = ids.sort((a, b) => a.id - b.id).slice(0, SAMPLE_ROWS);
  return Object.fromEntries(
    sample.map(({ index }) => {
      const [id, ...values] = stored(user(index));
      return [id, Object.fromEntries(values.map((value, i) => [`${FAMILY}:${FIELDS[i]}`, value]))];
    }),
  );
}
