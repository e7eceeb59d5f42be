import { addressText, type RedisAddress } from '../../../../api/redis-addresses.ts';
import { copyBytes } from '../../../../columns/bytes.ts';
import { constantOf } from '../../../../encoding/words.ts';
import { problemOf } from '../../client/errors.ts';
import type { NodeConnection } from '../../client/node-connection.ts';
import { constant, RespWriter, writeHeader, writeLineEnd } from '../../client/resp-writer.ts';
import { ARRAY, BULK, encodeCommand, ERROR, type ErrorReply, parseReplies } from '../../client/resp.ts';
import { slotOf } from '../../client/slots.ts';
import { redirectOf } from '../../client/topology.ts';
import type { Primaries } from '../primaries.ts';
import { afterValue } from '../../client/resp-walk.ts';

/** The most that is asked for at once. A server then answers other clients between windows, and replies stay small. */
const WINDOW_READS = 1500;
const WINDOW_BYTES = 512 << 10;
const MAX_REDIRECTS = 4;
const FRAMING = 32;
const ASKING = constantOf(encodeCommand(['ASKING']));

export const READS = Object.fromEntries(
  [
    ...(['EXISTS', 'GET', 'JSON.GET', 'HGETALL', 'HMGET', 'HEXISTS', 'SMEMBERS', 'SISMEMBER'] as const),
    ...(['ZRANGE', 'ZSCORE', 'GETBIT', 'BITCOUNT', 'PTTL'] as const),
  ].map((name) => [name, constant(name)]),
);

/** One command on the key `bytes[keyStart..keyEnd]`. */
export interface KeyRead {
  command: keyof typeof READS;
  bytes: Buffer;
  keyStart: number;
  keyEnd: number;
  /** As latin1 text. */
  args?: string[];
  /** How large the reply is likely to be. */
  replyBytes: number;
  /** The only error that this is given is `WRONGTYPE`. Replies come in the order of the reads. */
  onReply(reply: Buffer, start: number, end: number, server: string): void;
}

interface Pending {
  read: KeyRead;
  node: NodeConnection;
  asking: boolean;
  reply?: Buffer;
  start: number;
  end: number;
}

function writeRead(out: RespWriter, { command, bytes, keyStart, keyEnd, args }: KeyRead): void {
  out.reserve(FRAMING);
  out.length = writeHeader(out.view, out.length, ARRAY, 2 + (args?.length ?? 0));
  out.constant(READS[command]);
  out.reserve(keyEnd - keyStart + FRAMING);
  const at = writeHeader(out.view, out.length, BULK, keyEnd - keyStart);
  out.length = writeLineEnd(out.view, copyBytes(bytes, keyStart, keyEnd, out.bytes, at));
  for (const argument of args ?? []) {
    out.reserve(argument.length + FRAMING);
    const start = writeHeader(out.view, out.length, BULK, argument.length);
    out.length = writeLineEnd(out.view, start + out.bytes.write(argument, start, 'latin1'));
  }
}

/** Sends reads to the primaries that own their keys, pipelined, and follows redirects. */
export class KeyReads {
  private readonly primaries: Primaries;
  private readonly writers = new WeakMap<NodeConnection, RespWriter>();

  constructor(primaries: Primaries) {
    this.primaries = primaries;
  }

  async run(reads: Iterator<KeyRead>): Promise<void> {
    let answered: Pending[] = [];
    for (let window = this.nextWindow(reads); window.length + answered.length > 0;) {
      // The server works on this window while the last one's replies are handled, and the next is made.
      const exchanging = this.exchange(window);
      exchanging.catch(() => undefined);
      for (const { read, reply, start, end, node } of answered) read.onReply(reply!, start, end, node.name);
      answered = window;
      window = this.nextWindow(reads);
      await exchanging;
    }
  }

  private nextWindow(reads: Iterator<KeyRead>): Pending[] {
    const { pipelines, topology } = this.primaries;
    const { owners } = topology;
    const window: Pending[] = [];
    for (let bytes = 0; window.length < WINDOW_READS && bytes < WINDOW_BYTES;) {
      const next = reads.next();
      if (next.done) break;
      const read = next.value;
      const { node } = pipelines[owners ? owners[slotOf(read.bytes, read.keyStart, read.keyEnd)] : 0];
      window.push({ read, node, asking: false, reply: undefined, start: 0, end: 0 });
      bytes += read.replyBytes;
    }
    return window;
  }

  private async exchange(window: Pending[]): Promise<void> {
    for (let pending = window, redirects = 0; pending.length > 0; redirects++) {
      const nodes = new Set(pending.map(({ node }) => node));
      const asking = [...nodes].map((node) =>
        this.ask(node, nodes.size === 1 ? pending : pending.filter((one) => one.node === node)),
      );
      await Promise.all(asking);
      pending = await this.redirected(pending, redirects < MAX_REDIRECTS);
    }
  }

  private async ask(node: NodeConnection, pending: Pending[]): Promise<void> {
    const out = this.writers.get(node) ?? new RespWriter(1 << 16);
    this.writers.set(node, out);
    out.length = 0;
    let count = 0;
    for (const { read, asking } of pending) {
      if (asking) out.constant(ASKING);
      writeRead(out, read);
      count += asking ? 2 : 1;
    }
    node.writeRaw(out.written());
    const replies = await node.readRawReplies(count);
    let at = 0;
    for (const one of pending) {
      one.reply = replies;
      one.start = one.asking ? afterValue(replies, at) : at;
      one.end = at = afterValue(replies, one.start);
    }
  }

  /** The reads that another node must answer. Throws for any other error that is not about a key's type. */
  private async redirected(pending: Pending[], mayFollow: boolean): Promise<Pending[]> {
    const again: Pending[] = [];
    const targets = new Map<string, NodeConnection>();
    const nodeAt = async (address: RedisAddress): Promise<NodeConnection> => {
      const name = addressText(address);
      if (!targets.has(name)) targets.set(name, (await this.primaries.at(address)).node);
      return targets.get(name)!;
    };
    for (const one of pending) {
      if (one.reply![one.start] !== ERROR) continue;
      const [error] = parseReplies(one.reply!.subarray(one.start, one.end)) as ErrorReply[];
      if (isWrongType(error)) continue;
      const address = redirectOf(error, one.node)?.address;
      if (!address || !mayFollow) throw problemOf(error, one.node.name);
      one.node = await nodeAt(address);
      one.asking = error.code === 'ASK';
      again.push(one);
    }
    return again;
  }
}

/** RedisJSON has words of its own for it. */
function isWrongType({ message }: ErrorReply): boolean {
  return /^WRONGTYPE|wrong Redis type/.test(message);
}
