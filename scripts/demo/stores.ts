import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { type HBaseOptions, startHBase } from '../../test/servers/hbase.ts';
import { startRedis } from '../../test/servers/redis.ts';
import { projectRoot } from '../../test/support/folders.ts';
import { step } from './output.ts';

export const HBASE_TABLE = 'demo:users';

/** Where the stores listen, so that workers reach them. */
export interface Placement {
  /** The address that workers use. */
  host: string;
  netns?: string;
  /** Where `host` is a name that only workers can resolve: the address that it leads to. */
  listenOn?: string;
}

export type Stores = Awaited<ReturnType<typeof startStores>>;

export async function startStores({ host, netns, listenOn }: Placement) {
  step('Starting Redis and HBase');
  const settings: HBaseOptions['settings'] = listenOn ? { 'hbase.zookeeper.property.clientPortAddress': listenOn } : {};
  const [redis, hbase] = await Promise.all([
    startRedis({ host: listenOn ?? host, netns }),
    startHBase({ host, netns, settings }),
  ]);
  await hbase.createTable(HBASE_TABLE, ['profile', 'stats'], ['003']);
  return { redis, hbase, host, netns };
}

/** The files of manifests/examples, with the addresses of these stores in place of the ones that they name. */
export function examplesFor({ redis, hbase, host }: Stores): object[] {
  const addresses: Record<string, object> = {
    RedisWriter: { host, port: redis.port },
    HBaseStreamWriter: { connection: hbase.connection },
  };
  const folder = join(projectRoot, 'manifests/examples');
  return readdirSync(folder)
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => {
      const manifest = load(readFileSync(join(folder, file), 'utf8')) as { kind: string; spec?: object };
      const address = addresses[manifest.kind];
      return address ? { ...manifest, spec: { ...manifest.spec, ...address } } : manifest;
    });
}

export async function showRows({ redis, hbase }: Stores): Promise<void> {
  step('Rows in Redis, read by redis-cli');
  const keys = (await redis.cli('--scan', '--pattern', 'users:*')).split('\n').filter(Boolean).sort();
  for (const key of keys)
    console.log(key, await redis.cli('--json', 'HGETALL', key), `TTL ${await redis.cli('TTL', key)}`);

  step(`Rows in ${HBASE_TABLE}, read by HBase's Java client`);
  const rows = Object.entries(await hbase.rows(HBASE_TABLE));
  for (const [key, cells] of rows) console.log(key, JSON.stringify(cells));

  if (keys.length === 0 || keys.length !== rows.length) {
    throw new Error(`Both stores should hold every row, but Redis has ${keys.length} and HBase ${rows.length}.`);
  }
}
