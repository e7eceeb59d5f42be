import { record } from '../../unit/avro/support.ts';
import { COLUMNS, type Row } from '../model.ts';
import type { Testbed } from '../testbed.ts';

export interface Input {
  /** A view's spec. */
  spec: object;
  /** Where workers connect to read it. */
  ports: number[];
  /** The lane of part `number`. The parts of one lane are read in order, also by several workers. */
  laneOf(number: number): string;
  /** A file, an object, or a run of records. */
  add(number: number, rows: Row[]): Promise<unknown>;
  /** Removes a part, where the server keeps it as one. */
  remove?(number: number): unknown;
  close?(): unknown;
}

export interface InputScope {
  testbed: Testbed;
  namespace: string;
  name: string;
  /** For a writer outside the cluster. */
  isLocal?: boolean;
}

export const AVRO_SCHEMA = record(Object.fromEntries(COLUMNS.map((name) => [name, ['null', 'string']])));
