import { z } from 'zod';
import type { CursorChanges, Cursors } from '../../api/checkpoint/state.ts';
import { damagedCursor } from '../../support/problem.ts';

/*
 * Stored format, version 1. A partition's key is `kafka.<partition>`, and its value this JSON:
 * - `offset`: the first offset that is not yet stored.
 * - `topicId`: Kafka's id of the topic, or empty where the broker gave none.
 * - `partitions`: how many the topic had when reading began. Any beyond were added later, and are read from offset 0.
 */
const cursor = z.object({
  v: z.literal(1),
  offset: z.int().nonnegative(),
  topicId: z.string(),
  partitions: z.int().nonnegative(),
});
export type PartitionCursor = Omit<z.output<typeof cursor>, 'v'>;

const KEY = /^kafka\.(\d+)$/;

export function cursorKey(partition: number): string {
  return `kafka.${partition}`;
}

export function cursorValue({ offset, topicId, partitions }: PartitionCursor): string {
  return JSON.stringify({ v: 1, offset, topicId, partitions });
}

export function readCursors(stored: Cursors | CursorChanges): Map<number, PartitionCursor> {
  const cursors = new Map<number, PartitionCursor>();
  for (const [key, value] of Object.entries(stored)) {
    const partition = KEY.exec(key)?.[1];
    if (partition === undefined || value === null) continue;
    try {
      cursors.set(Number(partition), cursor.parse(JSON.parse(value)));
    } catch {
      throw damagedCursor(key);
    }
  }
  return cursors;
}
