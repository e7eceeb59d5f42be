import { formatAddress, type ServerAddress } from '../../../../api/writers/hbase/names.ts';
import type { ConnectorContext } from '../../../../engine/contracts/connector-context.ts';
import { readTlsMaterial, type TlsMaterial } from '../../../../engine/contracts/tls.ts';
import { messageOf, Problem } from '../../../../support/problem.ts';
import { classifyException, RemoteException, type ClassifiedError } from '../../exceptions.ts';
import type { KerberosClient } from './sasl.ts';
import type { HBaseSettings } from '../../settings.ts';
import type { RpcReply } from './frames.ts';
import { RpcConnection, type Service, SIMPLE_HANDSHAKE } from './rpc-connection.ts';
import { protocolError, PeerSocket } from './peer-socket.ts';

const ROLES: Record<Service, string> = {
  ClientService: 'the region server',
  MasterService: 'the master',
  ClientMetaService: 'the bootstrap server',
};

/** A call that failed, with what to do about it. It is a `Problem`, so it can be rethrown as it is. */
export class CallFailure extends Problem {
  readonly recovery: ClassifiedError['recovery'];
  /** Set where the server answered. */
  readonly className?: string;

  constructor({ recovery, problem }: ClassifiedError, className?: string) {
    super(problem.severity, problem.reason, problem.message, { cause: problem });
    this.recovery = recovery;
    this.className = className;
  }
}

interface RpcCall<Result> {
  server: ServerAddress;
  service: Service;
  method: string;
  parameter: Uint8Array;
  cells?: Buffer;
  /** Awaited once the connection is open. What it throws is passed on. */
  beforeSending?: () => Promise<void>;
  /** Whatever this throws counts as a malformed reply. */
  read(reply: RpcReply): Result;
}

export function peerName(server: ServerAddress, service: Service): string {
  return `${ROLES[service]} ${formatAddress(server)}`;
}

/** Every socket of a transport: one connection for each server and service, opened when first needed. */
export class ConnectionPool {
  private readonly settings: HBaseSettings;
  private readonly runtime: ConnectorContext;
  private readonly kerberos?: KerberosClient;
  private readonly connections = new Map<string, Promise<RpcConnection>>();
  private readonly sockets = new Set<PeerSocket>();
  private closed = false;

  constructor(settings: HBaseSettings, runtime: ConnectorContext, kerberos?: KerberosClient) {
    this.settings = settings;
    this.runtime = runtime;
    this.kerberos = kerberos;
  }

  /** Throws a `CallFailure`. */
  async call<Result>(call: RpcCall<Result>): Promise<Result> {
    const peer = peerName(call.server, call.service);
    const failed = (error: unknown): never => {
      if (error instanceof RemoteException) throw new CallFailure(classifyException(error, peer), error.className);
      throw error instanceof Problem ? new CallFailure({ recovery: 'relocate', problem: error }) : error;
    };
    const connection = await this.connection(call.server, call.service, peer).catch(failed);
    await call.beforeSending?.();
    const reply = await connection.call(call.method, call.parameter, call.cells).catch(failed);
    try {
      return call.read(reply);
    } catch (error) {
      throw new CallFailure({ recovery: 'relocate', problem: protocolError(peer, messageOf(error)) });
    }
  }

  /** A socket that `close` will close. */
  openSocket(server: ServerAddress, peer: string, tls?: TlsMaterial): PeerSocket {
    if (this.closed) throw new Problem('transient', 'HBaseUnreachable', `the connection to ${peer} was closed`);
    const peerSocket = new PeerSocket(server, peer, tls);
    this.sockets.add(peerSocket);
    peerSocket.socket.once('close', () => this.sockets.delete(peerSocket));
    return peerSocket;
  }

  close(): void {
    this.closed = true;
    for (const peerSocket of this.sockets) peerSocket.close();
    this.kerberos?.close();
  }

  private connection(server: ServerAddress, service: Service, peer: string): Promise<RpcConnection> {
    const existing = this.connections.get(peer);
    if (existing) return existing;
    const forget = (): void => void (this.connections.get(peer) === opening && this.connections.delete(peer));
    const opening = this.open(server, service, peer, forget);
    opening.catch(forget);
    this.connections.set(peer, opening);
    return opening;
  }

  private async open(
    server: ServerAddress,
    service: Service,
    peer: string,
    onClose: () => void,
  ): Promise<RpcConnection> {
    const { tls, callTimeoutMs } = this.settings;
    const material = tls && (await readTlsMaterial(this.runtime, tls));
    const handshake = (await this.kerberos?.prepare(server.host, service, peer)) ?? SIMPLE_HANDSHAKE;
    let peerSocket: PeerSocket | undefined;
    try {
      peerSocket = this.openSocket(server, peer, material);
      peerSocket.socket.once('close', onClose);
      await peerSocket.opened();
      return new RpcConnection(peerSocket, service, await handshake.run(peerSocket), callTimeoutMs);
    } catch (error) {
      peerSocket?.close();
      handshake.dispose();
      throw error;
    }
  }
}
