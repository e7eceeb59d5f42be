import type { Random } from '../random.ts';
import type { Testbed } from '../testbed.ts';
import type { Writer } from '../writer.ts';

export interface FaultContext {
  testbed: Testbed;
  writers: Writer[];
  random: Random;
  /** One of the writers that fit. It is often the last fault's, as faults that overlap find the most. */
  victim(fits?: (writer: Writer) => boolean): Writer | undefined;
  /** Puts off a part of the repair until the round has been verified. */
  afterwards(repair: () => Promise<unknown>): void;
}

export interface Fault {
  /** Its share of the campaign. With 0 it falls once in a round, at the start, since it lasts for minutes. */
  weight: number;
  /** The server that it needs to itself. */
  lock?: keyof Testbed['locks'];
  /** Ends when the fault is over. Says what it hit, or nothing if there was nothing to hit. */
  inject(context: FaultContext): Promise<string | undefined>;
}
