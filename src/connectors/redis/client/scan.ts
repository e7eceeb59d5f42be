import type { KeyPage } from '../../../engine/contracts/sink.ts';
import { problemOf, protocolProblem } from './errors.ts';
import type { NodeConnection } from './node-connection.ts';
import { afterBulk, afterLine, sizeAt } from './resp-walk.ts';
import { ARRAY, BULK, type Command, encodeCommand, ERROR, ErrorReply, parseReplies } from './resp.ts';

type Page = [cursor: string, keys: KeyPage];

/** The keys stay where they lie in the reply: a string for each would cost as much as encoding its row. */
function parsePage(bytes: Buffer, node: NodeConnection): Page {
  const expect = (type: number, at: number): number => {
    if (bytes[at] !== type) throw protocolProblem(node.name);
    return at;
  };
  const cursor = expect(BULK, afterLine(bytes, expect(ARRAY, 0)));
  const list = expect(ARRAY, afterBulk(bytes, cursor));
  const starts = new Uint32Array(sizeAt(bytes, list));
  const ends = new Uint32Array(starts.length);
  for (let index = 0, at = afterLine(bytes, list); index < starts.length; index++) {
    starts[index] = afterLine(bytes, expect(BULK, at));
    at = afterBulk(bytes, at);
    ends[index] = at - 2;
  }
  return [bytes.toString('latin1', afterLine(bytes, cursor), list - 2), { bytes, starts, ends }];
}

async function keysOfType(node: NodeConnection, { bytes, starts, ends }: KeyPage, type: string): Promise<KeyPage> {
  const types = await node.call(Array.from(starts, (start, index) => ['TYPE', bytes.subarray(start, ends[index])]));
  const error = types.find((reply) => reply instanceof ErrorReply);
  if (error) throw problemOf(error, node.name);
  const hasType = (_: number, index: number): boolean => types[index] === type;
  return { bytes, starts: starts.filter(hasType), ends: ends.filter(hasType) };
}

/** One server's keys, only those of `type` if given. Prefetches a page while the caller handles one. */
export async function* scanNode(node: NodeConnection, options: Command, type?: string): AsyncIterable<KeyPage> {
  let filter = type ? ['TYPE', type] : [];
  async function page(cursor: string): Promise<Page> {
    node.writeRaw(encodeCommand(['SCAN', cursor, ...options, ...filter]));
    const reply = await node.readRawReplies(1);
    if (reply[0] === ERROR) {
      const error = parseReplies(reply)[0] as ErrorReply;
      if (filter.length === 0 || !error.message.startsWith('ERR syntax error')) throw problemOf(error, node.name);
      // Redis 5's SCAN has no TYPE.
      filter = [];
      return page(cursor);
    }
    const [next, keys] = parsePage(reply, node);
    return [next, type && filter.length === 0 ? await keysOfType(node, keys, type) : keys];
  }
  let next: Promise<Page> | undefined = page('0');
  while (next) {
    const [cursor, keys]: Page = await next;
    next = cursor === '0' ? undefined : page(cursor);
    // If the caller stops early, it closes the connection and nobody waits for this page.
    next?.catch(() => undefined);
    if (keys.starts.length > 0) yield keys;
  }
}
