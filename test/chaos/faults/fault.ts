import type { Random } from '../random.ts';
import type { World } from '../world.ts';
import type { Writer } from '../writer.ts';

export interface Scene {
  world: World;
  writers: Writer[];
  random: Random;
  /** One of the writers that fit. It is often the last fault's, as faults that overlap find the most. */
  victim(fits?: (writer: Writer) => boolean): Writer | undefined;
  /** Puts off a part of the repair until the round has been judged. */
  afterwards(repair: () => Promise<unknown>): void;
}

export interface Fault {
  /** Its share of the campaign. */
  weight: number;
  /** The server that it needs to itself. */
  lock?: keyof World['locks'];
  /** Ends when the fault is over. Says what it hit, or nothing if there was nothing to hit. */
  inject(scene: Scene): Promise<string | undefined>;
}
