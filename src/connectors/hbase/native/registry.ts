import { formatAddress, type ServerAddress } from '../../../api/writers/hbase/names.ts';
import { asProblem, messageOf, Problem } from '../../../support/problem.ts';
import { type NativeRoute, REGISTRY_ADVICE } from '../settings.ts';
import { decode, decodeStored, type Message } from './rpc/messages.ts';
import type { ConnectionPool } from './rpc/connection-pool.ts';
import { protocolError, type PeerSocket } from './rpc/peer-socket.ts';
import { readZnode } from './zookeeper.ts';
import { HungUp } from '../network-problem.ts';

/** How long one host may stay silent before the next is asked as well. */
const HEAD_START_MS = 300;

type Role = 'meta' | 'master';

/** Throws where a server gave an address that no socket could be opened to. */
export function addressOf({ host, port }: Message<'ServerName'>): ServerAddress {
  if (!host || host.length > 255 || host.includes('\0') || !port || port > 65_535) {
    throw new RangeError('a server with no usable host or port');
  }
  return { host, port };
}

/** Knows where `hbase:meta` and the master are, by asking ZooKeeper or HBase's RPC registry. */
export class Registry {
  private readonly route: NativeRoute;
  private readonly pool: ConnectionPool;
  /** The one that answered last comes first. */
  private hosts: ServerAddress[];

  constructor(route: NativeRoute, pool: ConnectionPool) {
    this.route = route;
    this.pool = pool;
    this.hosts = route.servers;
  }

  async find(role: Role): Promise<ServerAddress> {
    const { route } = this;
    const what = role === 'meta' ? 'server for hbase:meta' : 'master';
    if (route.kind === 'registry') {
      const server = await this.firstAnswer((host) => this.askRegistry(host, role));
      if (server) return server;
      throw new Problem('transient', 'RegionUnavailable', `the bootstrap servers know no ${what}`);
    }
    const path = `${route.parent}/${role === 'meta' ? 'meta-region-server' : 'master'}`;
    const sockets: PeerSocket[] = [];
    const server = await this.firstAnswer((host) => this.askZooKeeper(host, path, sockets)).finally(() => {
      for (const peerSocket of sockets) peerSocket.close();
    });
    if (server) return server;
    const message = `ZooKeeper names no ${what} at ${path}: HBase is not running, or zookeeper.znode.parent is wrong`;
    throw new Problem('transient', 'RegionUnavailable', message);
  }

  private async askZooKeeper(
    host: ServerAddress,
    path: string,
    sockets: PeerSocket[],
  ): Promise<ServerAddress | undefined> {
    const peerSocket = this.pool.openSocket(host, `ZooKeeper ${formatAddress(host)}`);
    sockets.push(peerSocket);
    const data = await readZnode(peerSocket, path);
    if (!data?.length) return undefined;
    try {
      // HBase puts 0xFF and a length-prefixed note of who wrote it before the message.
      const { server } = decodeStored(
        'ServerHolder',
        data[0] === 0xff ? data.subarray(5 + data.readUInt32BE(1)) : data,
      );
      return server && addressOf(server);
    } catch (error) {
      throw protocolError(peerSocket.peer, messageOf(error));
    }
  }

  private askRegistry(host: ServerAddress, role: Role): Promise<ServerAddress | undefined> {
    return this.pool
      .call({
        server: host,
        service: 'ClientMetaService',
        method: role === 'meta' ? 'GetMetaRegionLocations' : 'GetActiveMaster',
        parameter: Buffer.alloc(0),
        read: ({ body }) => {
          const holder =
            role === 'meta'
              ? decode('MetaLocations', body).locations?.find(({ region }) => !region?.replicaId)
              : decode('ServerHolder', body);
          return holder?.server && addressOf(holder.server);
        },
      })
      .catch((error: unknown) => {
        // A server hangs up on a service that it does not know, with or without a word.
        if (!(error instanceof Problem)) throw error;
        if (!(error.cause instanceof HungUp || error.message.includes('UnknownServiceException'))) throw error;
        const advice = `It may not serve HBase's registry: ${REGISTRY_ADVICE}. ZooKeeper works with every version`;
        throw new Problem(error.severity, error.reason, `${error.message}. ${advice}`);
      });
  }

  /** Asks the hosts in turn without waiting long for any, so that one that is down costs little. */
  private firstAnswer<Answer>(ask: (host: ServerAddress) => Promise<Answer>): Promise<Answer> {
    const { hosts } = this;
    return new Promise((resolve, reject) => {
      const problems: Problem[] = [];
      let asked = 0;
      let timer: NodeJS.Timeout | undefined;
      const askNext = (): void => {
        clearTimeout(timer);
        if (problems.length === hosts.length) reject(combined(problems));
        if (asked === hosts.length) return;
        const host = hosts[asked++];
        timer = setTimeout(askNext, HEAD_START_MS);
        ask(host).then(
          (answer) => {
            clearTimeout(timer);
            asked = hosts.length;
            this.hosts = [host, ...hosts.filter((other) => other !== host)];
            resolve(answer);
          },
          (error) => {
            problems.push(asProblem(error));
            askNext();
          },
        );
      };
      askNext();
    });
  }
}

function combined(problems: Problem[]): Problem {
  const { severity, reason } = problems.find((problem) => problem.severity !== 'transient') ?? problems[0];
  return new Problem(severity, reason, [...new Set(problems.map((problem) => problem.message))].join('; '));
}
