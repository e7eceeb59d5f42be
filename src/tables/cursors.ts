import { z } from 'zod';
import type { CursorChanges, Cursors } from '../api/checkpoint/state.ts';
import { stableHash } from '../api/worker/assignment.ts';
import type { Share } from '../engine/contracts/source.ts';
import { damagedCursor, Problem } from '../support/problem.ts';

/** Files are dealt into this many groups in turn, and groups among workers. Stored: never change it. */
const GROUPS = 64;

const groupCursor = z.object({
  /** A hash of the version's list of files, by which `file` counts. */
  listing: z.string(),
  /** The group's files before this one are finished, and so are this one's rows before `row`. */
  file: z.number(),
  row: z.number(),
});

/** Where reading stands in one version's files: `table.<group>` holds a `groupCursor` in JSON. */
export class TableCursors {
  private readonly share: Share;
  private readonly listing: string;
  private readonly groups = new Map<number, z.output<typeof groupCursor>>();

  constructor(share: Share, stored: Cursors, references: string[], tableName: string) {
    this.share = share;
    this.listing = stableHash(references);
    for (let group = 0; group < GROUPS; group++) {
      const key = `table.${group}`;
      if (!(key in stored)) continue;
      try {
        this.groups.set(group, groupCursor.parse(JSON.parse(stored[key])));
      } catch {
        throw damagedCursor(key);
      }
    }
    if ([...this.groups.values()].some(({ listing }) => listing !== this.listing)) {
      const message = `${tableName} was replaced by another table since this run began; reset the checkpoint to read the new one`;
      throw new Problem('fatal', 'InputChanged', message);
    }
  }

  /** The row at which this worker goes on in a file. Nothing if the file is finished, or another worker's. */
  startOf(file: number): number | undefined {
    if ((file % GROUPS) % this.share.count !== this.share.index) return undefined;
    const cursor = this.groups.get(file % GROUPS);
    if (!cursor || cursor.file < file) return 0;
    return cursor.file === file ? cursor.row : undefined;
  }

  /** With no `row`, the file is finished. */
  move(file: number, row: number | undefined): CursorChanges {
    const place = row === undefined ? { file: file + GROUPS, row: 0 } : { file, row };
    return { [`table.${file % GROUPS}`]: JSON.stringify({ listing: this.listing, ...place }) };
  }
}
