import assert from 'node:assert/strict';
import type { RedisServer } from '../servers/redis.ts';
import { eventually } from '../support/eventually.ts';
import type { Rules, Table } from './model.ts';
import { primariesOf, type Testbed } from './testbed.ts';

export type StoreName = 'cluster' | 'sentinel' | 'hbase';

export interface Store {
  kind: 'RedisWriter' | 'HBaseStreamWriter';
  /** The part of a writer's spec that names the store, the table and the key. */
  spec: object;
  /** Through redis-cli, or HBase's Java client. */
  read(): Promise<Table>;
  drop(): Promise<unknown>;
}

const KEY_COLUMN = { changes: 'id', events: undefined, totals: 'group', members: 'group' };
const MODEL_OPTIONS = {
  hash: {},
  string: {},
  set: { 'value.column': 'id' },
  zset: { 'value.column': 'id', 'score.column': 'amount' },
};

/** Each script takes one page of a scan. A whole table would block the server until Sentinel failed it over. */
const SCAN = `local page, rows = redis.call('SCAN', ARGV[2], 'MATCH', ARGV[1] .. '*', 'COUNT', 5000), {}
for _, key in ipairs(page[2]) do`;
const REPLY = 'end return {page[1], cjson.encode(rows)}';

const READ_KEYS = `${SCAN}
  local row, pairs, kind = {}, {}, redis.call('TYPE', key).ok
  if kind == 'hash' then pairs = redis.call('HGETALL', key)
  elseif kind == 'zset' then pairs = redis.call('ZRANGE', key, 0, -1, 'WITHSCORES')
  elseif kind == 'set' then for _, member in ipairs(redis.call('SMEMBERS', key)) do row[member] = '' end
  else row = cjson.decode(redis.call('GET', key)); row.id = nil end
  for index = 1, #pairs, 2 do row[pairs[index]] = pairs[index + 1] end
  rows[string.sub(key, #ARGV[1] + 1)] = row
${REPLY}`;

const DROP_KEYS = `${SCAN} redis.call('DEL', key) ${REPLY}`;

async function pagesOf(node: RedisServer, script: string, table: string): Promise<string[]> {
  const pages: string[] = [];
  let cursor = '0';
  do [cursor, pages[pages.length]] = (await node.cli('EVAL', script, 0, `${table}:`, cursor)).split('\n');
  while (cursor !== '0');
  return pages;
}

function redisStore(
  testbed: Testbed,
  name: 'cluster' | 'sentinel',
  table: string,
  { work, model = 'hash' }: Rules,
): Store {
  async function onSteadyPrimaries(script: string): Promise<string[]> {
    const nodes = testbed.nodes[name];
    const primaries = await primariesOf(nodes);
    assert.equal(primaries.length, nodes.length / 2, 'a failover is under way');
    const replies = await Promise.all(primaries.map((node) => pagesOf(node, script, table)));
    assert.deepEqual(await primariesOf(nodes), primaries, 'a failover has begun');
    return replies.flat();
  }
  // On a busy machine, Redis also fails over unasked.
  const onPrimaries = (script: string) =>
    testbed.locks[name].hold(() =>
      eventually(() => onSteadyPrimaries(script), { timeoutMs: 120_000, intervalMs: 1000 }),
    );
  const { host, port } = testbed.nodes.cluster[0];
  const sentinel = { masterName: 'main', addresses: testbed.sentinels.addresses };
  return {
    kind: 'RedisWriter',
    spec: {
      ...(name === 'cluster' ? { host, port } : { sentinel }),
      dbTable: table,
      // Without it, a failover loses what Redis had acknowledged.
      waitReplicas: 1,
      options: { 'key.column': KEY_COLUMN[work], timeout: 5000, model, ...MODEL_OPTIONS[model] },
    },
    read: async () => Object.assign({}, ...(await onPrimaries(READ_KEYS)).map((json) => JSON.parse(json))),
    drop: () => onPrimaries(DROP_KEYS),
  };
}

async function hbaseStore({ hbase, locks }: Testbed, table: string, { work }: Rules): Promise<Store> {
  await hbase.createTable(table, ['d'], ['5']);
  const columns = work === 'totals' ? ['seen', 'total'] : ['seq', 'amount', 'group'];
  const withoutFamily = (cells: object) =>
    Object.fromEntries(Object.entries(cells).map(([column, value]) => [column.replace('d:', ''), value]));
  return {
    kind: 'HBaseStreamWriter',
    spec: {
      connection: { ...hbase.connection, 'hbase.rpc.timeout': 8000 },
      table,
      columnsMapping: Object.fromEntries(columns.map((column) => [column, `d:${column}`])),
      ...(KEY_COLUMN[work] && { rowKey: { from: KEY_COLUMN[work] } }),
    },
    async read() {
      const rows = await locks.hbase.hold(() => hbase.rows(table));
      return Object.fromEntries(Object.entries(rows).map(([key, cells]) => [key, withoutFamily(cells)]));
    },
    drop: () => hbase.dropTable(table),
  };
}

export async function openStore(testbed: Testbed, name: StoreName, table: string, rules: Rules): Promise<Store> {
  return name === 'hbase' ? hbaseStore(testbed, table, rules) : redisStore(testbed, name, table, rules);
}
