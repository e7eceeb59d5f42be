import { spawn } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { hbaseClassPath } from '../../scripts/tools/catalog.ts';
import { compileJava, java } from '../../scripts/tools/java.ts';
import { atExit } from '../support/at-exit.ts';
import { inNamespace } from '../support/daemon.ts';

/** All that a client needs, as plain data. */
export interface HBaseAddress {
  /** A writer's `spec.connection`. */
  connection: Record<string, string | number>;
  netns?: string;
  /** Starts with the folder that holds hbase-site.xml. */
  classPath: string;
  jvmFlags: string[];
}

export interface StoredRow {
  key: Buffer;
  cells: { column: string; value: Buffer; timestamp: number }[];
}

export type HBaseClient = Awaited<ReturnType<typeof connectHBase>>;

const encode = (bytes: string | Uint8Array) => Buffer.from(bytes).toString('base64');
const decode = (base64: string) => Buffer.from(base64, 'base64');

/** Starts HBase's own Java client, in a process that answers until `close`. */
export async function connectHBase(address: HBaseAddress) {
  const { call, close } = await startHelper(address);

  async function scan(table: string, { versions = 1, limit = -1 } = {}): Promise<StoredRow[]> {
    type Row = { key: string; cells: { column: string; value: string; timestamp: number }[] };
    const rows = await call<Row[]>('scan', { table, versions, limit });
    return rows.map(({ key, cells }) => ({
      key: decode(key),
      cells: cells.map((cell) => ({ ...cell, value: decode(cell.value) })),
    }));
  }

  return {
    address,
    connection: address.connection,
    call,
    close,
    scan,
    /** Creates the namespace too, if `table` names one. Regions are spread over the servers. */
    createTable: (
      table: string,
      families: string[],
      splitKeys: (string | Uint8Array)[] = [],
      { versions = 1, settings = {} } = {},
    ) => call<void>('createTable', { table, families, splitKeys: splitKeys.map(encode), versions, settings }),
    createNamespace: (namespace: string) => call<void>('createNamespace', { namespace }),
    dropTable: (table: string) => call<void>('dropTable', { table }),
    count: (table: string) => call<number>('count', { table }),
    servers: () => call<string[]>('servers'),
    /** The table as `{key: {'family:qualifier': value}}`, read as UTF-8. */
    async rows(table: string, { limit = -1 } = {}): Promise<Record<string, Record<string, string>>> {
      const text = ({ cells }: StoredRow) => Object.fromEntries(cells.map((cell) => [cell.column, String(cell.value)]));
      return Object.fromEntries((await scan(table, { limit })).map((row) => [String(row.key), text(row)]));
    },
    async regions(table: string) {
      const regions = await call<{ name: string; startKey: string; server: string }[]>('regions', { table });
      return regions.map((region) => ({ ...region, startKey: decode(region.startKey) }));
    },
  };
}

async function startHelper({ netns, classPath, jvmFlags }: HBaseAddress) {
  const classes = await compileJava([join(import.meta.dirname, 'HBaseHelper.java')], await hbaseClassPath());
  const args = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', ...jvmFlags, 'HBaseHelper'];
  const env = { ...process.env, CLASSPATH: [classes, classPath].join(delimiter) };
  const child = spawn(...inNamespace(netns, await java(), args), { env });
  const cleanup = atExit('kill -KILL "$1"', String(child.pid));
  const exited = new Promise((resolve) => child.once('close', resolve)).then(cleanup.cancel);
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-6000)));
  child.stdin.on('error', () => {});
  type Reply = { result?: any; error?: string };
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  createInterface({ input: child.stdout }).on('line', (line) => {
    const reply = JSON.parse(line);
    waiting.get(reply.id)!(reply);
    waiting.delete(reply.id);
  });
  const gone = exited.then((): Reply => ({ error: `HBase's Java client has exited\n${log}` }));

  return {
    /** Runs one of the operations in HBaseHelper.java. Calls run side by side. */
    async call<T>(operation: string, request: object = {}): Promise<T> {
      const id = ++lastId;
      child.stdin.write(`${JSON.stringify({ id, operation, ...request })}\n`);
      const { result, error } = await Promise.race([new Promise<Reply>((resolve) => waiting.set(id, resolve)), gone]);
      if (error) throw new Error(`${operation}: ${error}`);
      return result;
    },
    async close(): Promise<void> {
      child.kill('SIGKILL');
      await exited;
    },
  };
}
