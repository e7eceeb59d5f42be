import { randomUUID } from 'node:crypto';
import { AGGREGATION_CURSOR, type Counts, type CursorChanges, type Cursors } from '../../api/checkpoint/state.ts';
import { type RowBatch, selectRows, withoutRecords } from '../../columns/batch.ts';
import type { RestoredCheckpoint } from '../../engine/contracts/checkpoint-store.ts';
import type { PendingCommit } from '../../engine/commit-buffer.ts';
import type { Segment } from '../../engine/contracts/source.ts';
import type { Aggregation, ViewResult } from '../../engine/contracts/view.ts';
import { Problem } from '../../support/problem.ts';
import type { ViewQuery } from '../query.ts';
import { resultSegment } from '../sql/result-segment.ts';
import { shapeOf, QueryBatcher } from '../sql/query-batcher.ts';
import { invalidSql } from '../sql/analysis/ast.ts';
import { foldCase, type TableRows } from '../sql/table-columns.ts';
import type { PartialAggregator } from './partial-aggregator.ts';
import { type AggregationBinding, type Group, type StateHead, StateFile, stateProblem } from './state-file.ts';

/** Each is an object with its strings, unlike a row of the input. */
const GROUPS_AT_ONCE = 4096;
const RESET = 'Reset the checkpoint to count afresh';

/** Files may spell a key in another letter case. The result keeps the spelling that the totals began with. */
function signatureOf({ types, fields }: AggregationBinding): string {
  return JSON.stringify([types, fields.map(({ name, type }) => [foldCase(name), type])]);
}

interface AggregationSettings {
  file: string;
  /** A hash of all that the totals depend on. */
  definition: string;
  /** Whether all groups are written whenever any changed. */
  complete: boolean;
  stopAtFirst: boolean;
}

/**
 * A `GROUP BY` over a stream. The state file is the authority on the input's position, since that must move in one
 * transaction with the totals. The checkpoint mirrors it once the changed groups are stored.
 */
export class RunningAggregation implements ViewQuery, Aggregation {
  private readonly aggregator: PartialAggregator;
  private readonly settings: AggregationSettings;
  private readonly batcher: QueryBatcher;
  private state!: StateFile;
  private head!: StateHead;
  private shape = '';
  /** The totals that have changed since the last commit. */
  private staged = new Map<string, string>();
  private mirrored = 0;
  private unmirrored: CursorChanges = {};
  /** The last group given out since the last mirror. */
  private sent: Pick<Group, 'changed_at' | 'id'> | undefined;

  constructor(aggregator: PartialAggregator, settings: AggregationSettings) {
    this.aggregator = aggregator;
    this.settings = settings;
    this.batcher = new QueryBatcher(aggregator.session, (input, segment) => this.add(input, segment));
  }

  get aggregation(): Aggregation {
    return this;
  }

  async restore({
    cursors: { [AGGREGATION_CURSOR]: mirror, ...mirroredCursors },
    progress,
  }: RestoredCheckpoint): Promise<{ cursors: Cursors; pendingCommit: PendingCommit }> {
    try {
      this.state = await StateFile.open(this.settings.file);
      const [id, sequence = '0'] = (mirror as string | undefined)?.split(' ') ?? [randomUUID()];
      this.mirrored = Number(sequence);
      this.head = this.reconcile(id, progress.rowsRead > 0 || this.mirrored > 0);
      const cursors = this.state.cursors();
      for (const key of new Set([...Object.keys(cursors), ...Object.keys(mirroredCursors)])) {
        if (cursors[key] !== mirroredCursors[key]) this.unmirrored[key] = cursors[key] ?? null;
      }
      const { rowsRead, rowsRejected } = this.head.counts;
      const counts = {
        rowsRead: rowsRead - progress.rowsRead,
        rowsRejected: Math.max(0, rowsRejected - progress.rowsRejected),
      };
      return {
        cursors,
        pendingCommit: { changes: mirror === undefined ? { [AGGREGATION_CURSOR]: `${id} 0` } : {}, counts },
      };
    } catch (error) {
      throw stateProblem(error);
    }
  }

  async run(rows: RowBatch, segment: Segment): Promise<ViewResult> {
    if (rows.kinds) throw invalidSql('an aggregation cannot take back rows, so it cannot read updates and deletes');
    return this.batcher.add(this.aggregator.columns.adapt(rows), segment);
  }

  commit(changes: CursorChanges, counts: Pick<Counts, 'rowsRead' | 'rowsRejected'>): void {
    const { rowsRead, rowsRejected } = this.head.counts;
    const head = {
      ...this.head,
      sequence: this.head.sequence + 1,
      counts: { rowsRead: rowsRead + counts.rowsRead, rowsRejected: rowsRejected + counts.rowsRejected },
    };
    try {
      this.state.commit(head, changes, this.staged);
    } catch (error) {
      throw stateProblem(error);
    }
    this.head = head;
    this.staged = new Map();
    Object.assign(this.unmirrored, changes);
  }

  async nextHeld(maxRecords: number): Promise<Segment | undefined> {
    const { binding, id } = this.head;
    if (!this.sent) {
      const unchanged = { changed_at: this.mirrored, id: Number.MAX_SAFE_INTEGER };
      this.sent =
        this.settings.complete && this.state.groupsAfter(unchanged, 1).length > 0
          ? { changed_at: 0, id: 0 }
          : unchanged;
    }
    const groups = this.state.groupsAfter(this.sent, Math.min(maxRecords, GROUPS_AT_ONCE));
    if (groups.length === 0 || !binding) return undefined;
    this.sent = groups.at(-1);
    const { rows, rejected } = await this.aggregator.rowsOf(groups, binding, this.settings.stopAtFirst);
    return resultSegment({
      rows: withoutRecords(rows, rejected),
      rejected,
      origin: JSON.stringify(['aggregation', id]),
      unit: 'group',
      position: (record) => groups[record].id - 1,
      original: (record) => Buffer.from(`{"key":${groups[record].key},"totals":${groups[record].totals}}`),
    });
  }

  mirror(): CursorChanges {
    const { id, sequence } = this.head;
    const changes = sequence === this.mirrored ? {} : { ...this.unmirrored, [AGGREGATION_CURSOR]: `${id} ${sequence}` };
    this.mirrored = sequence;
    this.unmirrored = {};
    this.sent = undefined;
    return changes;
  }

  forgetStored(): CursorChanges {
    return { [AGGREGATION_CURSOR]: `${this.head.id} 0` };
  }

  close(): void {
    (this.state as StateFile | undefined)?.close();
  }

  private async add(input: TableRows, segment: Segment): Promise<ViewResult> {
    if (this.shape !== shapeOf(input)) {
      this.shape = '';
      const binding = await this.aggregator.bind(input, segment.naming === 'open');
      if (this.head.binding && signatureOf(this.head.binding) !== signatureOf(binding)) {
        throw new Problem(
          'fatal',
          'BadInput',
          `${segment.name}: its columns' types differ from those that the totals were made with; give a schema`,
        );
      }
      this.head = { binding, ...this.head };
      this.shape = shapeOf(input);
    }
    const { totals, rejected } = await this.aggregator.add(
      input.rows,
      this.head.binding as AggregationBinding,
      (keys) => this.totalsOf(keys),
      this.settings.stopAtFirst,
    );
    for (const [key, value] of totals) this.staged.set(key, value);
    return { rows: selectRows(input.rows, []), rejected, held: true };
  }

  private totalsOf(keys: string[]): Pick<Group, 'key' | 'totals'>[] {
    const staged = keys.flatMap((key) => {
      const totals = this.staged.get(key);
      return totals === undefined ? [] : { key, totals };
    });
    try {
      return [...staged, ...this.state.totalsOf(keys.filter((key) => !this.staged.has(key)))];
    } catch (error) {
      throw stateProblem(error);
    }
  }

  private reconcile(id: string, hasHistory: boolean): StateHead {
    const { definition } = this.settings;
    const head = this.state.head();
    if (head?.id === id && head.definition === definition && head.sequence >= this.mirrored) return head;
    if (hasHistory && head?.id === id && head.definition !== definition) {
      throw new Problem(
        'invalid',
        'CheckpointMismatch',
        `The stored totals were made by another sql, schema or timeZone. ${RESET}`,
      );
    }
    if (hasHistory) {
      throw new Problem(
        'invalid',
        'StateBehind',
        `The aggregate state is missing or older than the checkpoint. Bring back the volume that held it. ${RESET} otherwise`,
      );
    }
    const fresh = { id, definition, sequence: 0, counts: { rowsRead: 0, rowsRejected: 0 } };
    this.state.restart(fresh);
    return fresh;
  }
}
