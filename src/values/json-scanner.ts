import { ASCII } from '../columns/ascii.ts';

const MAX_JSON_DEPTH = 128;

const { TAB, LF, CR, SPACE, QUOTE, COMMA, COLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE } =
  ASCII;

/** Returned in place of an offset. */
export const FAILED = -1;

/** `NaN` and the infinities are not JSON, but Python and Spark both write and read them. */
const WORDS = ['null', 'true', 'false', 'NaN', 'Infinity', '-Infinity'].map((word) => Buffer.from(word));
const ESCAPABLE = Buffer.from('"\\/bfnrt');

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** Checks JSON and finds where its values end, without building any. Each `skip` returns an offset or `FAILED`. */
export class JsonScanner {
  readonly bytes: Buffer;
  limit: number;
  /** After `FAILED`: where and why. It is `limit` where the text merely ran out. */
  failedAt = 0;
  failure = '';
  /** Whether a string with an escape, or space, has been passed since these were last cleared. */
  sawEscape = false;
  sawSpace = false;
  /** After `skipKey`: where the key ends, before its closing quote. */
  keyEnd = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.limit = bytes.length;
  }

  fail(at: number, failure: string): number {
    this.failedAt = Math.min(at, this.limit);
    this.failure = at >= this.limit ? 'the JSON is cut short' : failure;
    return FAILED;
  }

  peek(at: number): number {
    return at < this.limit ? this.bytes[at] : -1;
  }

  skipSpace(start: number): number {
    const { bytes, limit } = this;
    let at = start;
    while (at < limit && bytes[at] <= SPACE && isSpace(bytes[at])) at++;
    if (at !== start) this.sawSpace = true;
    return at;
  }

  /** `start` is at the opening quote. */
  skipString(start: number): number {
    const { bytes, limit } = this;
    for (let at = start + 1; at < limit; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte < SPACE) return this.fail(at, 'a JSON string holds a control character or a line break');
      if (byte !== BACKSLASH) continue;
      this.sawEscape = true;
      if (this.peek(++at) === 0x75) {
        if (at + 4 >= limit) break;
        if (!/^[\da-f]{4}$/i.test(bytes.toString('latin1', at + 1, at + 5)))
          return this.fail(at, 'a JSON string has a broken \\u escape');
      } else if (at >= limit || !ESCAPABLE.includes(bytes[at])) {
        return this.fail(at, 'a JSON string has an unknown escape');
      }
    }
    return this.fail(limit, '');
  }

  /** Passes `"key" :`, and returns where the value starts. */
  skipKey(start: number): number {
    if (this.peek(start) !== QUOTE) return this.fail(start, 'a key in double quotes was expected');
    const end = this.skipString(start);
    if (end === FAILED) return FAILED;
    this.keyEnd = end - 1;
    const colon = this.skipSpace(end);
    return this.peek(colon) === COLON ? this.skipSpace(colon + 1) : this.fail(colon, 'a colon was expected');
  }

  skipValue(start: number, depth: number): number {
    const byte = this.peek(start);
    if (byte === QUOTE) return this.skipString(start);
    if (byte === OPEN_BRACE || byte === OPEN_BRACKET) return this.skipNested(start, depth + 1);
    if (isDigit(byte) || (byte === 0x2d && isDigit(this.peek(start + 1)))) return this.skipNumber(start);
    for (const word of WORDS) {
      let matched = 0;
      while (matched < word.length && this.peek(start + matched) === word[matched]) matched++;
      if (matched === word.length) return start + matched;
      if (start + matched >= this.limit) return this.fail(this.limit, '');
    }
    return this.fail(start, 'a JSON value was expected');
  }

  private skipDigits(start: number): number {
    let at = start;
    while (isDigit(this.peek(at))) at++;
    return at > start ? at : this.fail(at, 'a digit was expected');
  }

  private skipNumber(start: number): number {
    let at = this.skipDigits(this.bytes[start] === 0x2d ? start + 1 : start);
    if (this.peek(at) === 0x2e) at = this.skipDigits(at + 1);
    if (at === FAILED || (this.peek(at) | 0x20) !== 0x65) return at;
    return this.skipDigits(this.peek(at + 1) === 0x2b || this.peek(at + 1) === 0x2d ? at + 2 : at + 1);
  }

  private skipNested(start: number, depth: number): number {
    if (depth > MAX_JSON_DEPTH)
      return this.fail(start, `the JSON is nested deeper than the limit of ${MAX_JSON_DEPTH}`);
    const close = this.bytes[start] === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
    let at = this.skipSpace(start + 1);
    if (this.peek(at) === close) return at + 1;
    for (;;) {
      if (close === CLOSE_BRACE && (at = this.skipKey(at)) === FAILED) return FAILED;
      if ((at = this.skipValue(at, depth)) === FAILED) return FAILED;
      at = this.skipSpace(at);
      if (this.peek(at) === close) return at + 1;
      if (this.peek(at) !== COMMA) return this.fail(at, `a comma or ${String.fromCharCode(close)} was expected`);
      at = this.skipSpace(at + 1);
    }
  }
}

/** The text of a checked JSON string, given its range without the quotes. */
export function decodeJsonString(bytes: Buffer, start: number, end: number): string {
  return JSON.parse(bytes.toString('utf8', start - 1, end + 1)) as string;
}

/** Copies checked JSON to the same place in `target` without its spaces, and returns its new end. */
export function compactJson(bytes: Buffer, start: number, end: number, target: Buffer): number {
  let to = start;
  for (let at = start, inString = false; at < end; at++) {
    const byte = bytes[at];
    if (inString || !isSpace(byte)) target[to++] = byte;
    if (byte === QUOTE) inString = !inString;
    else if (byte === BACKSLASH) target[to++] = bytes[++at];
  }
  return to;
}
