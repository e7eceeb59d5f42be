// Both stores behind one shape. Rows are read back with redis-cli and HBase's Java client.
import { afterAll, beforeAll } from 'vitest';
import type { HBaseClient } from '../../servers/hbase-client.ts';
import { type RedisServer, startRedis } from '../../servers/redis.ts';
import { sharedHBase } from '../../servers/shared.ts';
import { type Job, uniqueName } from './support.ts';

export type Rows = Record<string, Record<string, string>>;

export interface Table {
  /** A writer into this table. */
  job(source: object, spec?: object): Job;
  /** By key, without the key's own column. */
  rows(): Promise<Rows>;
  count(): Promise<number>;
}

export interface Store {
  /** Keyed by `key`, or with null by generated keys. */
  table(columns?: string[], key?: string | null): Promise<Table>;
}

const READ_HASHES = `
  local all = {}
  for _, key in ipairs(redis.call('KEYS', ARGV[1] .. '*')) do
    local hash, row = redis.call('HGETALL', key), {}
    for at = 1, #hash, 2 do row[hash[at]] = hash[at + 1] end
    all[key:sub(#ARGV[1] + 1)] = row
  end
  return cjson.encode(all)`;

export function useRedisStore(): Store & { server(): RedisServer } {
  let server: RedisServer;
  beforeAll(async () => void (server = await startRedis()));
  afterAll(() => server?.stop());
  return {
    server: () => server,
    async table(_columns, key = 'id') {
      const dbTable = uniqueName();
      const target = { host: server.host, port: server.port, dbTable, options: { 'key.column': key ?? undefined } };
      return {
        job: (source, spec) => ({ kind: 'RedisWriter', spec: { ...target, mode: 'append', source, ...spec } }),
        rows: async () => JSON.parse(await server.cli('EVAL', READ_HASHES, 0, `${dbTable}:`)),
        count: async () => Number(await server.cli('EVAL', "return #redis.call('KEYS', ARGV[1])", 0, `${dbTable}:*`)),
      };
    },
  };
}

export function useHBaseStore(): Store {
  let hbase: Promise<HBaseClient> | undefined;
  afterAll(async () => (await hbase)?.close());
  return {
    async table(columns = [], key = 'id') {
      const client = await (hbase ??= sharedHBase());
      const table = uniqueName();
      await client.createTable(table, ['f']);
      const mapped = columns.filter((column) => column !== key).map((column) => [column, `f:${column}`]);
      const target = { connection: client.connection, table, columnsMapping: Object.fromEntries(mapped) };
      const withoutFamily = (row: object) =>
        Object.fromEntries(Object.entries(row).map(([name, value]) => [name.slice(2), value]));
      return {
        job: (source, spec) => ({
          kind: 'HBaseStreamWriter',
          spec: { ...target, rowKey: key === null ? undefined : { from: key }, source, ...spec },
        }),
        rows: async () =>
          Object.fromEntries(Object.entries(await client.rows(table)).map(([id, row]) => [id, withoutFamily(row)])),
        count: () => client.count(table),
      };
    },
  };
}

/** The column `n` of all rows, in order. */
export const numbersIn = async (table: Table) =>
  Object.values(await table.rows())
    .map(({ n }) => Number(n))
    .sort((left, right) => left - right);
