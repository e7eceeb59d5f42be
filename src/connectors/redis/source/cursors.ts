import { z } from 'zod';
import type { CursorChanges, Cursors } from '../../../api/checkpoint/state.ts';
import { damagedCursor } from '../../../support/problem.ts';

/*
 * Stored format, version 1. The key is `redisStream`, and its value this JSON:
 * - `id`: the last entry that is stored or passed over.
 * - `passed`: how many entries had been added to the stream up to that one. Beside the stream's own count of entries
 *   that are gone, it tells whether a trim took any that were not read.
 * - `generation`: how often the stream has been made again. It is part of every generated key.
 */
const KEY = 'redisStream';
const schema = z.object({
  v: z.literal(1),
  id: z.string().regex(/^\d+-\d+$/),
  passed: z.int().nonnegative(),
  generation: z.int().nonnegative(),
});
export type StreamCursor = Omit<z.output<typeof schema>, 'v'>;

export function readCursor(cursors: Cursors): StreamCursor | undefined {
  if (!(KEY in cursors)) return undefined;
  try {
    return schema.parse(JSON.parse(cursors[KEY]));
  } catch {
    throw damagedCursor(KEY);
  }
}

export function cursorChanges({ id, passed, generation }: StreamCursor): CursorChanges {
  return { [KEY]: JSON.stringify({ v: 1, id, passed, generation }) };
}
