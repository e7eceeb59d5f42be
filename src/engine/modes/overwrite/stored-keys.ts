import { sourceView, WordWriter } from '../../../encoding/words.ts';
import type { OverwriteEntries } from '../../contracts/overwrite.ts';
import type { KeyPage } from '../../contracts/sink.ts';
import type { Block, BlockFile } from '../block-file.ts';
import type { BitSet } from './bit-set.ts';
import { DIGEST_WORDS, hash, PLACE, placeOf } from './digests.ts';
import { Partitions } from './partitions.ts';

const PAGE_KEYS = 4096;
/** In place of an effect, a stored key's digest says whether it is named like a temporary key. */
export const IS_STAGING = 1;

interface Page {
  block: Block;
  first: number;
  count: number;
}

/** The keys that a scan of the table has found, on disk and numbered in that order. */
export class StoredKeys {
  readonly digests: Partitions;
  count = 0;
  private readonly file: BlockFile;
  private readonly seed: number;
  private readonly isStagingKey: OverwriteEntries['isStagingKey'];
  private readonly pages: Page[] = [];
  private readonly text = new WordWriter(1 << 16);
  private readonly ends = new Uint32Array(PAGE_KEYS);
  private readonly words = new Int32Array(PAGE_KEYS * DIGEST_WORDS);
  private buffered = 0;

  constructor(file: BlockFile, seed: number, isStagingKey: OverwriteEntries['isStagingKey']) {
    this.file = file;
    this.seed = seed;
    this.isStagingKey = isStagingKey;
    this.digests = new Partitions(file);
  }

  add(page: KeyPage): void {
    const { text, ends, words, seed } = this;
    const view = sourceView(page.bytes);
    for (let index = 0; index < page.starts.length; index++) {
      const start = page.starts[index];
      const end = page.ends[index];
      text.words(view, start, end);
      ends[this.buffered] = text.length;
      const to = this.buffered * DIGEST_WORDS;
      hash(view, start, end, seed, words, to);
      words[to + PLACE] = placeOf(this.count++, this.isStagingKey(page.bytes, start, end) ? IS_STAGING : 0);
      if (++this.buffered === PAGE_KEYS) this.flush();
    }
  }

  /** Call it after the last keys. */
  flush(): void {
    const { buffered: count, text } = this;
    this.digests.add(this.words.subarray(0, count * DIGEST_WORDS));
    const block = this.file.append(this.ends.subarray(0, count), text.written());
    this.pages.push({ block, first: this.count - count, count });
    this.buffered = text.length = 0;
  }

  /** The keys with these numbers, at most `size` at a time. */
  *select(numbers: BitSet, size: number): Generator<string[]> {
    const group: string[] = [];
    let bytes: Buffer | undefined;
    for (const { block, first, count } of this.pages) {
      if (!numbers.mayHaveAny(first, first + count)) continue;
      bytes = this.file.read(block, bytes);
      const ends = new Uint32Array(bytes.buffer, 0, count);
      const text = bytes.subarray(ends.byteLength);
      for (let index = 0; index < count; index++) {
        if (numbers.has(first + index)) group.push(text.toString('latin1', index && ends[index - 1], ends[index]));
      }
      while (group.length >= size) yield group.splice(0, size);
    }
    if (group.length > 0) yield group;
  }
}
