import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import type { BadRowsSpec } from '../api/writers/fields.ts';
import type { Rejection } from '../columns/batch.ts';
import { Problem } from '../support/problem.ts';
import type { Segment } from './contracts/source.ts';

export const SAMPLES_KEPT = 5;

/** Stores the bad rows of a writer whose `badRows.action` is `divert`. */
export interface DeadLetterWriter {
  /** Resolves once the file is durable. Writing a name again replaces the file. Throws a `Problem`. */
  write(name: string, content: Buffer): Promise<void>;
}

function columnText(column: Rejection['column']): string {
  if (column === undefined) return '';
  return `, column ${typeof column === 'number' ? column : JSON.stringify(column)}`;
}

export function describeRejection(segment: Segment, { record, column, reason }: Rejection): string {
  return `${segment.locate(record)}${columnText(column)}: ${reason}`;
}

function deadLetterLine(segment: Segment, { record, column, reason }: Rejection): string {
  const original = segment.original(record);
  const content = isUtf8(original) ? { record: original.toString() } : { recordBase64: original.toString('base64') };
  const position = segment.position(record);
  return `${JSON.stringify({ version: 1, place: segment.locate(record), position, column, reason, ...content })}\n`;
}

function inOrder(rejected: readonly Rejection[]): Rejection[] {
  return rejected.toSorted((left, right) => left.record - right.record);
}

/** The writer's policy for rows that cannot be stored. */
export class BadRows {
  private readonly spec: BadRowsSpec;
  private readonly deadLetters: DeadLetterWriter | undefined;

  constructor(spec: BadRowsSpec | undefined, deadLetters: DeadLetterWriter | undefined) {
    this.spec = spec ?? {};
    this.deadLetters = deadLetters;
  }

  /** Throws if these rows, after `earlier` others, fail the run. */
  check(segment: Segment, rejected: readonly Rejection[], earlier: number): void {
    if (rejected.length === 0) return;
    const { action = 'fail', max = Infinity } = this.spec;
    if (action === 'fail') throw new Problem('fatal', 'BadRow', describeRejection(segment, inOrder(rejected)[0]));
    if (earlier + rejected.length <= max) return;
    const place = describeRejection(segment, inOrder(rejected)[Math.max(0, max - earlier)]);
    throw new Problem('fatal', 'TooManyBadRows', `More bad rows than badRows.max (${max}), at ${place}`);
  }

  /** Diverts the rows if asked to, and returns samples for status. */
  async divert(segment: Segment, rejected: readonly Rejection[]): Promise<string[]> {
    if (rejected.length === 0) return [];
    const ordered = inOrder(rejected);
    if (this.deadLetters) {
      const lines = ordered.map((rejection) => deadLetterLine(segment, rejection)).join('');
      // Named by the first row's position, so that a replay writes the same file again and adds none. A position in an
      // aggregation's result comes back with each batch, so there the content counts too.
      const origin = createHash('sha256')
        .update(segment.origin)
        .update(segment.derived ? lines : '')
        .digest('hex')
        .slice(0, 16);
      const { record } = ordered[0];
      const place = [segment.position(record), segment.subposition?.(record)].filter((part) => part !== undefined);
      await this.deadLetters.write(`${origin}-${place.join('-')}.jsonl`, Buffer.from(lines));
    }
    return ordered.slice(0, SAMPLES_KEPT).map((rejection) => describeRejection(segment, rejection));
  }
}
