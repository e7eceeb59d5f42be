import { randomBytes } from 'node:crypto';
import { copyBytes } from '../../../columns/bytes.ts';
import type { EncodedBatch, EncodedRows } from '../../../engine/contracts/encoded-batch.ts';
import { Effect, type OverwriteEntries, type Staging } from '../../../engine/contracts/overwrite.ts';
import { headerLength } from '../client/resp-writer.ts';
import { SLOT_COUNT, slotOf } from '../client/slots.ts';
import {
  addEntry,
  ATOMIC,
  commandsOf,
  entryTag,
  keyOf,
  MEMBERS,
  NEEDS_KEY,
  REMOVES,
  TTL_MILLISECONDS,
  TTL_SECONDS,
} from './entry.ts';

const STAGING_MARK = 'sinkwright-staging-';
const STAGING_KEY = new RegExp(`:${STAGING_MARK}[0-9a-f]{32}$`);
const EXPIRE = Buffer.from('*3\r\n$6\r\nEXPIRE\r\n');
const PEXPIRE = Buffer.from('*3\r\n$7\r\nPEXPIRE\r\n');
const DOLLAR = 0x24;

const slotOfKey = (key: string): number => slotOf(Buffer.from(key, 'latin1'), 0, key.length);

let slotTags: string[] | undefined;

/** A short hash tag that puts a key into this slot of a cluster. */
function tagOf(slot: number): string {
  if (!slotTags) {
    slotTags = new Array<string>(SLOT_COUNT).fill('');
    for (let number = 0, left = SLOT_COUNT; left > 0; number++) {
      const found = slotOfKey(number.toString(36));
      if (slotTags[found] !== '') continue;
      slotTags[found] = number.toString(36);
      left--;
    }
  }
  return slotTags[slot];
}

const isExpiry = ([name]: string[]): boolean => /EXPIRE|PERSIST/.test(name);

/** The entries' changes of members, as few commands on `key`. */
function memberCommands(batch: EncodedBatch, indexes: number[], key: string): string[][] {
  const merged: string[][] = [];
  for (const command of indexes.flatMap((index) => commandsOf(batch, index))) {
    if (isExpiry(command)) continue;
    const [name, , ...members] = command;
    if (merged.at(-1)?.[0] === name) merged.at(-1)!.push(...members);
    else merged.push([name, key, ...members]);
  }
  return merged;
}

/** Fills a temporary key under the table's prefix, where the next run's scan finds it after a kill. */
class RenameStaging implements Staging {
  private readonly prefix: string;
  /** Ends each temporary key's name. It is also a member of it, which keeps it in being while rows remove the others. */
  private readonly mark = STAGING_MARK + randomBytes(16).toString('hex');

  constructor(prefix: string) {
    this.prefix = prefix;
  }

  encodeWhole(batch: EncodedBatch, indexes: number[], into: EncodedRows): void {
    const last = indexes[indexes.length - 1];
    const key = keyOf(batch, last);
    const commands = [
      ['DEL', key],
      ...memberCommands(batch, indexes, key),
      ...commandsOf(batch, last).filter(isExpiry),
    ];
    addEntry(into, batch.rows[last], key, commands, ATOMIC);
  }

  encodePart(batch: EncodedBatch, indexes: number[], isFirst: boolean, into: EncodedRows): void {
    const key = this.stagingKey(keyOf(batch, indexes[0]));
    const commands = memberCommands(batch, indexes, key);
    const creation = commands[0][0].startsWith('Z') ? ['ZADD', key, '0', this.mark] : ['SADD', key, this.mark];
    addEntry(
      into,
      batch.rows[indexes[0]],
      key,
      [isFirst ? creation : ['EXISTS', key], ...commands],
      isFirst ? 0 : NEEDS_KEY,
    );
  }

  encodePublication(batch: EncodedBatch, lastIndex: number, into: EncodedRows): void {
    const key = keyOf(batch, lastIndex);
    const last = commandsOf(batch, lastIndex);
    const unmark = [last[0][0].startsWith('Z') ? 'ZREM' : 'SREM', key, this.mark];
    addEntry(
      into,
      batch.rows[lastIndex],
      key,
      [['RENAME', this.stagingKey(key), key], unmark, ...last.filter(isExpiry)],
      ATOMIC,
    );
  }

  /** `RENAME` needs both keys in one slot. */
  private stagingKey(key: string): string {
    const plain = `${key}:${this.mark}`;
    const slot = slotOfKey(key);
    return slotOfKey(plain) === slot ? plain : `${this.prefix}{${tagOf(slot)}}${plain.slice(this.prefix.length)}`;
  }
}

function encodeRenewal(
  { bytes, offsets, keyStarts, keyEnds, tags }: EncodedBatch,
  index: number,
  into: EncodedRows,
): boolean {
  if (!(tags[index] & (TTL_SECONDS | TTL_MILLISECONDS))) return false;
  const name = tags[index] & TTL_SECONDS ? EXPIRE : PEXPIRE;
  const keyLength = keyEnds[index] - keyStarts[index];
  const end = offsets[index + 1];
  let ttl = end - 3;
  while (bytes[ttl] !== DOLLAR) ttl--;
  const { out } = into;
  const target = out.reserve(name.length + end - offsets[index]);
  const named = copyBytes(name, 0, name.length, target, out.length);
  const keyEnd = copyBytes(bytes, keyStarts[index] - headerLength(keyLength), keyEnds[index] + 2, target, named) - 2;
  out.length = copyBytes(bytes, ttl, end, target, keyEnd + 2);
  // Its row is its own number, by which a missing key is reported.
  into.add(into.count, keyEnd - keyLength, keyEnd, entryTag(1, NEEDS_KEY));
  return true;
}

export function overwriteEntries(dbTable: string): OverwriteEntries {
  const prefix = Buffer.from(`${dbTable}:`).toString('latin1');
  return {
    effectOf: ({ tags }, index) =>
      tags[index] & MEMBERS ? Effect.add : tags[index] & REMOVES ? Effect.remove : Effect.replace,
    encodeRenewal,
    startStaging: () => new RenameStaging(prefix),
    isStagingKey: (bytes, start, end) =>
      end - start > STAGING_MARK.length + 32 && STAGING_KEY.test(bytes.toString('latin1', start, end)),
  };
}
