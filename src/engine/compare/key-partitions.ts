import { join } from 'node:path';
import { copyWords, sourceView, WordWriter } from '../../encoding/words.ts';
import { noteShortLivedBytes } from '../../support/memory.ts';
import type { EncodedBatch } from '../contracts/encoded-batch.ts';
import type { KeyPage } from '../contracts/sink.ts';
import { BlockFile } from '../modes/block-file.ts';
import { hashKey } from './key-hash.ts';
import { eachRecord, groupByKey, type GroupedKeys, HEADER_BYTES, LISTED, sameBytes } from './key-records.ts';

export interface PartitionLimits {
  partitions: number;
  /** What each partition holds in memory while it is filled. */
  blockBytes: number;
  /** Small partitions are read together, up to this size. */
  groupBytes: number;
  /** A larger partition is split again. */
  maxBytes: number;
}

const LIMITS: PartitionLimits = { partitions: 512, blockBytes: 16 << 10, groupBytes: 4 << 20, maxBytes: 14 << 20 };

class Partition {
  /** The offset and the length of each block, in turn. */
  readonly blocks: number[] = [];
  buffer: WordWriter | undefined;
  bytes = 0;
  records = 0;
  /** Set while all its records have this key. */
  onlyKey: Buffer | undefined;
}

/** Brings the entries of each key together, in little memory: they are dealt out to partitions on disk by their key's hash. */
export class KeyPartitions {
  /** The bytes that were added, and those that `groups` has given back. */
  readonly bytes = { added: 0, read: 0 };
  private readonly folder: string;
  private readonly limits: PartitionLimits;
  private readonly depth: number;
  private readonly file: BlockFile;
  private readonly partitions: Partition[];

  constructor(folder: string, limits: Partial<PartitionLimits> = {}, depth = 0) {
    this.folder = folder;
    this.limits = { ...LIMITS, ...limits };
    this.depth = depth;
    this.file = new BlockFile(join(folder, 'comparison'));
    this.partitions = Array.from({ length: this.limits.partitions }, () => new Partition());
  }

  addEntries(
    { count, bytes, offsets, keyStarts, keyEnds, tags }: EncodedBatch,
    takes?: (index: number) => boolean,
  ): void {
    const view = sourceView(bytes);
    for (let index = 0; index < count; index++) {
      if (takes?.(index) === false) continue;
      this.add(bytes, view, offsets[index], offsets[index + 1], keyStarts[index], keyEnds[index], tags[index]);
    }
  }

  /** Notes keys that the store has. Repeats are fine. */
  addListed({ bytes, starts, ends }: KeyPage): void {
    const view = sourceView(bytes);
    starts.forEach((start, index) => this.add(bytes, view, start, ends[index], start, ends[index], LISTED));
  }

  /** Every key once, a group at a time. Each group is valid until the next. Nothing may be added after this. */
  *groups(loaded = new WordWriter(0)): Generator<GroupedKeys> {
    const { groupBytes, maxBytes } = this.limits;
    for (const partition of this.partitions) {
      this.flush(partition);
      partition.buffer = undefined;
    }
    let records = 0;
    const takeLoaded = (): GroupedKeys => {
      const grouped = groupByKey(loaded.written(), records);
      noteShortLivedBytes(64 * records);
      loaded.length = records = 0;
      return grouped;
    };
    for (const partition of this.partitions) {
      if (records > 0 && loaded.length + partition.bytes > groupBytes) yield takeLoaded();
      if (partition.bytes <= maxBytes) {
        loaded.reserve(partition.bytes);
        for (const block of this.blocksOf(partition)) loaded.append(block);
        records += partition.records;
      } else if (partition.onlyKey) yield this.longHistory(partition);
      else yield* this.split(partition, loaded);
      this.bytes.read += partition.bytes;
    }
    if (records > 0) yield takeLoaded();
  }

  close(): void {
    this.file.close();
  }

  private add(
    bytes: Buffer,
    view: DataView,
    start: number,
    end: number,
    keyStart: number,
    keyEnd: number,
    tag: number,
  ): void {
    const partition = this.partitions[hashKey(bytes, keyStart, keyEnd, this.depth) % this.partitions.length];
    const { onlyKey } = partition;
    if (partition.records++ === 0) partition.onlyKey = Buffer.from(bytes.subarray(keyStart, keyEnd));
    else if (onlyKey && !sameBytes(bytes, keyStart, keyEnd, onlyKey, 0, onlyKey.length)) partition.onlyKey = undefined;

    const size = HEADER_BYTES + end - start;
    const { blockBytes } = this.limits;
    const buffer = (partition.buffer ??= new WordWriter(blockBytes + HEADER_BYTES));
    if (buffer.length + size > blockBytes) this.flush(partition);
    const isLarge = size > blockBytes;
    const { view: target, length: at } = buffer;
    target.setUint32(at, end - start, true);
    target.setUint32(at + 4, keyStart - start, true);
    target.setUint32(at + 8, keyEnd - keyStart, true);
    target.setUint32(at + 12, tag, true);
    buffer.length = isLarge ? HEADER_BYTES : copyWords(view, start, end, target, at + HEADER_BYTES);
    if (isLarge) this.flush(partition, bytes.subarray(start, end));
    partition.bytes += size;
    this.bytes.added += size;
  }

  private flush({ buffer, blocks }: Partition, ...more: Buffer[]): void {
    if (!buffer?.length) return;
    const { offset, length } = this.file.append(buffer.written(), ...more);
    blocks.push(offset, length);
    buffer.length = 0;
  }

  /** Each holds whole records, and is valid until the next. */
  private *blocksOf({ blocks }: Partition): Generator<Buffer> {
    let block: Buffer = Buffer.allocUnsafeSlow(this.limits.blockBytes + HEADER_BYTES);
    for (let at = 0; at < blocks.length; at += 2) {
      yield (block = this.file.read({ offset: blocks[at], length: blocks[at + 1] }, block));
    }
  }

  private *split(partition: Partition, loaded: WordWriter): Generator<GroupedKeys> {
    const parts = new KeyPartitions(this.folder, this.limits, this.depth + 1);
    try {
      for (const block of this.blocksOf(partition)) {
        const view = sourceView(block);
        eachRecord(block, (...record) => parts.add(block, view, ...record));
      }
      yield* parts.groups(loaded);
    } finally {
      parts.close();
    }
  }

  /** One key with more entries than fit in memory. They stay on disk until they are asked for. */
  private longHistory(partition: Partition): GroupedKeys {
    const [last, listed] = [new WordWriter(0), new WordWriter(0)];
    let entryCount = 0;
    for (const block of this.blocksOf(partition)) {
      eachRecord(block, (start, end, _keyStart, _keyEnd, tag) => {
        const kept = tag === LISTED ? listed : last;
        kept.length = 0;
        kept.append(block, start - HEADER_BYTES, end);
        if (tag !== LISTED) entryCount++;
      });
    }
    const grouped = groupByKey(Buffer.concat([last.written(), listed.written()]), 2);
    grouped.keys.entryCounts[0] = entryCount;
    return { ...grouped, keys: { ...grouped.keys, entriesOf: () => this.entriesIn(partition) } };
  }

  private *entriesIn(partition: Partition): Generator<Buffer> {
    for (const block of this.blocksOf(partition)) {
      const entries: Buffer[] = [];
      eachRecord(block, (start, end, _keyStart, _keyEnd, tag) => {
        if (tag !== LISTED) entries.push(block.subarray(start, end));
      });
      yield* entries;
    }
  }
}
