import { isAscii, isUtf8 } from 'node:buffer';
import { invalidSetting } from '../../support/problem.ts';

/** All bytes so far were ASCII, so the encoding is not known yet. */
export const UNDECIDED = 'ascii';
export const UTF8 = 'utf-8';
/** For text that is neither UTF-8 nor UTF-16. */
export const FALLBACK = 'windows-1252';

/** How much text, from the first byte that is not ASCII, decides the encoding. */
const EVIDENCE_BYTES = 1 << 20;

const NOT_UTF8 = Buffer.of(0xff, 0xff, 0xff);
const BYTE_ORDER_MARKS: [string, number[]][] = [
  [UTF8, [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

function wideEncoding(top: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(top.length, 256);
  for (let at = 0; at < length; at++) if (top[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 16) return 'utf-16le';
  return zeros[0] > length / 4 && zeros[1] < length / 16 ? 'utf-16be' : undefined;
}

/** UTF-8 with a damaged byte still has more good characters than bad ones; legacy text has almost none. */
function looksLikeUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const text = new TextDecoder().decode(bytes, { stream: true });
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0;
}

function evidenceIn(bytes: Buffer): Buffer {
  let first = 0;
  while (first < bytes.length && bytes[first] < 0x80) first++;
  return bytes.subarray(first, first + EVIDENCE_BYTES);
}

/** Turns a file's bytes into UTF-8 with no byte-order mark. */
export class CharsetDecoder {
  encoding: string;
  /** The length of the byte-order mark that was dropped. */
  markLength = 0;
  private atTop = true;
  /** The first half of a surrogate pair that a chunk ended with. */
  private halfPair = '';
  private converter: { write(bytes: Buffer): string; end(): string | undefined } | undefined;

  constructor(encoding: string | undefined) {
    this.encoding = /^utf-?8(-sig)?$/i.test(encoding ?? '')
      ? UTF8
      : (encoding?.toLowerCase().replace(/^(us-)?ascii$/, UTF8) ?? UNDECIDED);
  }

  /** Whether an offset in the text is also one in the file. */
  get transparent(): boolean {
    return this.encoding === UTF8 || this.encoding === UNDECIDED;
  }

  /** Whether more must come before these bytes are decoded, so that the encoding does not depend on a chunk's size. */
  needsMore(bytes: Buffer): boolean {
    return this.encoding === UNDECIDED && !isAscii(bytes) && evidenceIn(bytes).length < EVIDENCE_BYTES;
  }

  async decode(chunk: Buffer, last: boolean): Promise<Buffer> {
    const bytes = this.atTop ? this.readTop(chunk) : chunk;
    if (this.encoding === UNDECIDED && !isAscii(bytes)) {
      const evidence = evidenceIn(bytes);
      const ended = evidence.length < EVIDENCE_BYTES;
      this.encoding = looksLikeUtf8(ended ? Buffer.concat([evidence, Buffer.from('\n')]) : evidence) ? UTF8 : FALLBACK;
    }
    if (this.transparent) return bytes;
    if (!this.converter) {
      const { default: iconv } = await import('iconv-lite');
      const name: string = this.encoding;
      if (!iconv.encodingExists(name))
        throw invalidSetting('files.encoding', `${JSON.stringify(name)} is not a known encoding`);
      this.converter = iconv.getDecoder(name);
    }
    const decoded = this.halfPair + this.converter.write(bytes) + ((last && this.converter.end()) || '');
    this.halfPair = !last && /[\ud800-\udbff]/.test(decoded.slice(-1)) ? decoded.slice(-1) : '';
    // What the encoding does not have must reject its row, not be stored as a question mark.
    const damage = this.encoding.startsWith('utf') ? /\p{Surrogate}/u : '\ufffd';
    const parts = decoded.slice(0, decoded.length - this.halfPair.length).split(damage);
    return Buffer.concat(
      parts.flatMap((part, index) => (index > 0 ? [NOT_UTF8, Buffer.from(part)] : Buffer.from(part))),
    );
  }

  private readTop(chunk: Buffer): Buffer {
    this.atTop = false;
    const mark = BYTE_ORDER_MARKS.find(([, bytes]) => bytes.every((byte, index) => chunk[index] === byte));
    if (mark) [this.encoding, this.markLength] = [mark[0], mark[1].length];
    else if (this.encoding === UNDECIDED) this.encoding = wideEncoding(chunk) ?? UNDECIDED;
    return chunk.subarray(this.markLength);
  }
}
