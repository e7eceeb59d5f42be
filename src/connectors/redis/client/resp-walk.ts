// Steps through RESP in place. The bytes must be whole values: our own commands, or replies that have been counted.
import { ASCII } from '../../../columns/ascii.ts';
import { ARRAY, BULK } from './resp.ts';

const { CR, LF, MINUS, ZERO } = ASCII;

/** The size that the array or string at `at` announces. */
export function sizeAt(bytes: Buffer, at: number): number {
  let size = 0;
  for (let digit = at + 1; bytes[digit] !== CR; digit++) size = size * 10 + bytes[digit] - ZERO;
  return size;
}

export function afterLine(bytes: Buffer, at: number): number {
  let end = at + 2;
  while (bytes[end] !== LF) end++;
  return end + 1;
}

/** For a string that is not null. */
export function afterBulk(bytes: Buffer, at: number): number {
  let size = 0;
  let digit = at + 1;
  for (; bytes[digit] !== CR; digit++) size = size * 10 + bytes[digit] - ZERO;
  return digit + size + 4;
}

export function afterValue(bytes: Buffer, start: number): number {
  let at = start;
  for (let left = 1; left > 0; left--) {
    const type = bytes[at + 1] === MINUS ? undefined : bytes[at];
    if (type === ARRAY) left += sizeAt(bytes, at);
    at = type === BULK ? afterBulk(bytes, at) : afterLine(bytes, at);
  }
  return at;
}
