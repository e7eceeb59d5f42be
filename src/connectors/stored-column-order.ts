import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import type { CursorChanges, Cursors } from '../api/checkpoint/state.ts';
import type { SourceContext } from '../engine/contracts/source.ts';
import { damagedCursor } from '../support/problem.ts';

/** The limit for all workers' copies together: the room left in a Kubernetes object that is full of file ids. */
const MAX_STORED_BYTES = 128 << 10;

/*
 * Stored format, version 1. The key is `<kind>.<worker's index>`, and its value this JSON, deflated, in base64. Every
 * worker that starts with no stored order keeps a copy of its own, and the copy of the lowest index counts.
 */
const schema = z.object({ v: z.literal(1), names: z.array(z.string()) });

/** An order of column names, in the checkpoint's cursors. */
export class StoredOrder {
  private readonly kind: 'columns' | 'folderColumns';
  private readonly context: Pick<SourceContext, 'share' | 'keepsCursors' | 'warn'>;

  constructor(kind: StoredOrder['kind'], context: StoredOrder['context']) {
    this.kind = kind;
    this.context = context;
  }

  read(cursors: Cursors): string[] | undefined {
    const indexOf = (key: string): number => Number(key.slice(this.kind.length + 1));
    const [first, ...others] = Object.keys(cursors)
      .filter((key) => key.startsWith(`${this.kind}.`))
      .sort((left, right) => indexOf(left) - indexOf(right))
      .map((key) => decode(key, cursors[key])) as [string[] | undefined, ...string[][]];
    if (!first) return undefined;
    // A stream of messages adds names at the end, so a longer copy may go on from a shorter.
    let names = first;
    for (const other of others) {
      if (!other.every((name, index) => index >= names.length || name === names[index])) {
        const message =
          "Workers began with different orders of columns, and now all take the first one's. Rows stored so far may differ; give a schema, and load them again";
        this.context.warn('ColumnOrderDiffers', message);
      } else if (other.length > names.length) names = other;
    }
    return names;
  }

  changesFor(names: readonly string[]): CursorChanges {
    const { share, keepsCursors, warn } = this.context;
    if (!keepsCursors || names.length === 0) return {};
    const value = deflateSync(JSON.stringify({ v: 1, names })).toString('base64');
    if (value.length > MAX_STORED_BYTES)
      warn(
        'ColumnOrderNotKept',
        "The columns' names are too long for the checkpoint, so a restart may take another order. Give a schema",
      );
    // Of a wide table, only the first few workers keep a copy.
    return value.length * (share.index + 1) > MAX_STORED_BYTES ? {} : { [`${this.kind}.${share.index}`]: value };
  }
}

function decode(key: string, value: string): string[] {
  try {
    return schema.parse(JSON.parse(inflateSync(Buffer.from(value, 'base64')).toString())).names;
  } catch {
    throw damagedCursor(key);
  }
}
