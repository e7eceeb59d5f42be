import { ARRAY } from '../../client/resp.ts';
import { REPLACES } from '../entry.ts';
import { afterBulk, afterLine, afterValue, sizeAt } from '../../client/resp-walk.ts';

/** Whether `length` bytes are the same. RESP holds its lengths, so neither side is read past a difference in one. */
function sameRun(left: DataView, from: number, right: DataView, at: number, length: number): boolean {
  let done = 0;
  for (; done + 4 <= length; done += 4) {
    if (left.getInt32(from + done, true) !== right.getInt32(at + done, true)) return false;
  }
  for (; done < length; done++) if (left.getUint8(from + done) !== right.getUint8(at + done)) return false;
  return true;
}

/** Tells, without making a string, whether a reply to `HGETALL` holds the fields of a `HASH_ROW` entry. */
export class HashRowMatcher {
  private readonly entries: Buffer;
  private readonly entriesView: DataView;
  private reply: Buffer | undefined;
  private replyView!: DataView;
  private readonly pairStarts: number[] = [];
  /** Where each field was in the last reply. Another writer's order of fields is mostly the same for all its rows. */
  private readonly places: number[] = [];

  constructor(entries: Buffer) {
    this.entries = entries;
    this.entriesView = new DataView(entries.buffer, entries.byteOffset, entries.length);
  }

  matches(entryStart: number, tag: number, reply: Buffer, replyStart: number): boolean {
    const { entries, entriesView, pairStarts, places } = this;
    if (reply[replyStart] !== ARRAY) return false;
    const hset = tag & REPLACES ? afterValue(entries, entryStart) : entryStart;
    const wanted = (sizeAt(entries, hset) - 2) / 2;
    const stored = sizeAt(reply, replyStart) / 2;
    if (tag & REPLACES ? stored !== wanted : stored < wanted) return false;
    if (reply !== this.reply) this.replyView = new DataView(reply.buffer, reply.byteOffset, reply.length);
    this.reply = reply;

    pairStarts[0] = afterLine(reply, replyStart);
    for (let pair = 0; pair < stored; pair++)
      pairStarts[pair + 1] = afterBulk(reply, afterBulk(reply, pairStarts[pair]));
    let from = afterBulk(entries, afterBulk(entries, afterLine(entries, hset)));
    for (let field = 0; field < wanted; field++) {
      const length = afterBulk(entries, afterBulk(entries, from)) - from;
      let pair = (places[field] ?? field) % stored;
      for (let tried = 1; ; tried++, pair = (pair + 1) % stored) {
        const at = pairStarts[pair];
        if (pairStarts[pair + 1] - at === length && sameRun(entriesView, from, this.replyView, at, length)) break;
        if (tried === stored) return false;
      }
      places[field] = pair;
      from += length;
    }
    return true;
  }
}
