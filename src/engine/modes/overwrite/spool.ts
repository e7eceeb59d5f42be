import { crc32 } from 'node:zlib';
import { Problem } from '../../../support/problem.ts';
import type { EncodedBatch } from '../../contracts/encoded-batch.ts';
import type { Block, BlockFile } from '../block-file.ts';
import { MAX_ENTRIES } from './digests.ts';

/** Lets `sourceView` read a batch in place. */
const SPARE_BYTES = 8;

export interface CheckedBlock extends Block {
  /** Absent in a scratch file. */
  crc?: number;
}

/** One segment's entries. */
export interface SpooledBatch {
  entries: CheckedBlock;
  /** Absent in a scratch file. */
  digests?: CheckedBlock;
  count: number;
  rowsWritten: number;
  position: string;
}

/** All the encoded rows of an overwrite, on disk. Entries are numbered through the whole spool. */
export class Spool {
  readonly file: BlockFile;
  readonly batches: SpooledBatch[];
  entryCount: number;
  /** One is being sent while the other is filled. */
  private readonly buffers: Buffer[] = [Buffer.alloc(0), Buffer.alloc(0)];

  constructor(file: BlockFile, batches: SpooledBatch[] = []) {
    this.file = file;
    this.batches = batches;
    this.entryCount = batches.reduce((sum, { count }) => sum + count, 0);
  }

  /** One call at a time. Safe to repeat after a failure. */
  async append(batch: EncodedBatch, digests: Int32Array, rowsWritten: number, position: string): Promise<void> {
    const { count } = batch;
    if (this.entryCount + count > MAX_ENTRIES)
      throw new Problem('fatal', 'InputTooLarge', `An overwrite takes at most ${MAX_ENTRIES} rows`);
    const indexes = [batch.keyStarts, batch.keyEnds, batch.tags, batch.rows].map((index) => index.subarray(0, count));
    const entries = await this.write(...indexes, batch.offsets.subarray(0, count + 1), batch.bytes);
    const kept = this.file.isScratch ? undefined : await this.write(digests);
    this.batches.push({ entries, digests: kept, count, rowsWritten, position });
    this.entryCount += count;
  }

  /** The result is valid until the second read after this one. */
  read({ entries, count }: SpooledBatch): EncodedBatch {
    const stored = this.readChecked(entries);
    const index = (number: number, length = count): Uint32Array =>
      new Uint32Array(stored.buffer, number * count * 4, length);
    return {
      count,
      keyStarts: index(0),
      keyEnds: index(1),
      tags: index(2),
      rows: index(3),
      offsets: index(4, count + 1),
      bytes: stored.subarray((5 * count + 1) * 4),
    };
  }

  *digests(): Generator<Int32Array> {
    for (const { digests } of this.batches) {
      const stored = this.readChecked(digests!);
      yield new Int32Array(stored.buffer, 0, stored.length / 4);
    }
  }

  private async write(...parts: NodeJS.ArrayBufferView[]): Promise<CheckedBlock> {
    const block = await this.file.appendInBackground(...parts);
    return this.file.isScratch ? block : { ...block, crc: parts.reduce((crc, part) => crc32(part, crc), 0) };
  }

  private readChecked(block: CheckedBlock): Buffer {
    const buffers = this.buffers.reverse();
    if (buffers[0].length < block.length + SPARE_BYTES)
      buffers[0] = Buffer.allocUnsafeSlow(Math.ceil(block.length * 1.1) + SPARE_BYTES);
    const bytes = this.file.read(block, buffers[0]);
    if (block.crc !== undefined && crc32(bytes) !== block.crc) throw this.file.damaged('a checksum is wrong');
    return bytes;
  }
}
