import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { ServerAddress } from '../../../../api/writers/hbase/names.ts';
import type { TlsMaterial } from '../../../../engine/contracts/tls.ts';
import { messageOf, Problem } from '../../../../support/problem.ts';
import { resetOnClose } from '../../../../support/reset-on-close.ts';
import { HungUp, networkProblem } from '../../network-problem.ts';
import { ByteQueue } from './byte-queue.ts';

/** For the name look-up, the connection and its handshakes together. */
const OPENING_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 30_000;

export function protocolError(peer: string, what: string): Problem {
  return new Problem('transient', 'HBaseProtocolError', `${peer} sent a reply that cannot be read: ${what}`);
}

/** A socket whose every failure is a `Problem` that names the peer. It has a deadline until `listen` is called. */
export class PeerSocket {
  readonly peer: string;
  readonly socket: Socket;
  readonly received = new ByteQueue();
  failure?: Problem;
  private connected = false;
  private changed = (): void => {};
  private readonly deadline: NodeJS.Timeout;

  constructor({ host, port }: ServerAddress, peer: string, tls?: TlsMaterial) {
    this.peer = peer;
    this.socket = tls
      ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...tls })
      : connect({ host, port });
    this.socket
      .setNoDelay(true)
      .setKeepAlive(true, KEEP_ALIVE_MS)
      .once(tls ? 'secureConnect' : 'connect', () => {
        this.connected = true;
        resetOnClose(this.socket);
        this.changed();
      })
      .on('data', (chunk: Buffer) => {
        this.received.push(chunk);
        this.changed();
      })
      .on('error', (error) => this.close(networkProblem(error, peer, host)))
      .on('close', () => this.close(new HungUp(`${peer} closed the connection`)));
    this.deadline = setTimeout(() => {
      this.close(
        new Problem('transient', 'HBaseUnreachable', `${peer} did not answer within ${OPENING_TIMEOUT_MS} ms`),
      );
    }, OPENING_TIMEOUT_MS);
  }

  async opened(): Promise<void> {
    await this.until(() => this.connected || undefined);
  }

  read(count: number): Promise<Buffer> {
    return this.until(() => this.received.take(count));
  }

  readFrame(maxBytes: number): Promise<Buffer> {
    return this.until(() => this.received.takeFrame(maxBytes));
  }

  /** Ends the handshakes. From now on `changed` is told of new bytes and of the failure. */
  listen(changed: () => void): void {
    clearTimeout(this.deadline);
    this.changed = changed;
    changed();
  }

  close(cause = new Problem('transient', 'HBaseUnreachable', `the connection to ${this.peer} was closed`)): void {
    if (this.failure) return;
    this.failure = cause;
    clearTimeout(this.deadline);
    this.socket.destroy();
    this.changed();
  }

  private async until<Value>(attempt: () => Value | undefined): Promise<Value> {
    for (;;) {
      try {
        const value = attempt();
        if (value !== undefined) return value;
      } catch (error) {
        this.close(protocolError(this.peer, messageOf(error)));
      }
      if (this.failure) throw this.failure;
      await new Promise<void>((resolve) => (this.changed = resolve));
    }
  }
}
