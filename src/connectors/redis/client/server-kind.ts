import type { RedisAddress } from '../../../api/redis-addresses.ts';
import { invalidSetting, type Problem } from '../../../support/problem.ts';
import type { RedisClient } from './client.ts';
import { problemOf } from './errors.ts';
import { type Command, ErrorReply, type RespValue } from './resp.ts';

/**
 * `unknown` hides `INFO`, as some managed services do. `proxiedStandalone` answers like Envoy, while `topology` says that
 * it is a single server.
 */
export type ServerKind = 'standalone' | 'cluster' | 'proxy' | 'proxiedStandalone' | 'unknown';

/** How an entry's commands are made to apply together. */
export type Atomicity = 'sharedTransaction' | 'ownTransaction' | 'script';

const ATOMICITY: Record<ServerKind, Atomicity> = {
  standalone: 'sharedTransaction',
  cluster: 'ownTransaction',
  unknown: 'ownTransaction',
  proxy: 'script',
  proxiedStandalone: 'script',
};

export interface ServerTraits {
  /** A proxy takes only commands that name one key: no `MULTI`, `WAIT`, `INFO` or `CONFIG`. twemproxy hangs up on others. */
  isProxy: boolean;
  atomicity: Atomicity;
}

export function serverTraitsOf(kind: ServerKind): ServerTraits {
  return { isProxy: kind === 'proxy', atomicity: ATOMICITY[kind] };
}

/** `why` continues "…is a proxy, which". */
export function refusedBehindProxy(setting: string, server: string, why: string): Problem {
  const remedy = 'Connect to the server or cluster itself, or set topology to standalone if one server holds all keys';
  return invalidSetting(setting, `Redis at ${server} is a proxy, which ${why}. ${remedy}`);
}

/** Redis repeats the argument. Envoy says `PONG` instead, and twemproxy hangs up. An error reply proves nothing. */
export const PROXY_PROBE: Command = ['PING', 'sinkwright'];

/** One lost connection may be chance. */
const HANG_UPS = 2;

/** Runs commands that have no key, on a connection of their own, unless a proxy answers. */
export async function callUnlessProxy(
  client: RedisClient,
  address: RedisAddress,
  commands: Command[],
): Promise<RespValue[] | undefined> {
  for (let attempt = 0; attempt < HANG_UPS; attempt++) {
    // Envoy would pass a SELECT on to connections that its other clients share.
    const node = await client.connect(address, { ...client.options, db: 0 });
    try {
      const [greeting] = await node.call([['PING']]);
      if (greeting instanceof ErrorReply && greeting.code === 'NOAUTH') throw problemOf(greeting, node.name);
      const replies = await node.call([PROXY_PROBE, ...commands]).catch((error: unknown) => {
        if (greeting !== 'PONG' || !node.hungUp) throw error;
      });
      if (replies) return replies[0] === 'PONG' ? undefined : replies.slice(1);
    } finally {
      node.close();
    }
  }
  return undefined;
}
