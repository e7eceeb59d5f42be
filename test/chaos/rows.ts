import { MALFORMED, type Row, type Rules, UNWANTED } from './model.ts';
import type { Random } from './random.ts';

const WRITES_PER_KEY = 4;
const LIVE_KEYS = 300;
const GROUPS = 200;

/**
 * Makes a writer's input. A key is written a few times and then never again, so that a later row does not cover up a
 * lost one.
 */
export class RowMaker {
  made = 0;
  private readonly rules: Rules;
  private readonly random: Random;
  private readonly mostKeys: number;

  /** Past `mostKeys`, keys are used again, so that a long run does not fill the store. */
  constructor(rules: Rules, random: Random, mostKeys = Infinity) {
    this.rules = rules;
    this.random = random;
    this.mostKeys = mostKeys;
  }

  /** The rows of two lanes share no key, as order holds only within a file or partition. */
  rows(count: number, lane: string): Row[] {
    return Array.from({ length: count }, () => this.row(lane));
  }

  private row(lane: string): Row {
    const { random } = this;
    const seq = this.made++;
    const key = (Math.floor(seq / WRITES_PER_KEY) + random.between(0, LIVE_KEYS)) % this.mostKeys;
    const row: Row = {
      op: '+I',
      // Reversed, the digits spread the keys over HBase's regions.
      id: `${[...String(key)].reverse().join('')}-${lane}`,
      seq: String(seq),
      amount: random.chance(0.02) ? UNWANTED : String(random.between(1, 9999)),
      group: `${random.between(1, GROUPS)}g`,
    };
    const isBad = random.chance(0.005);
    // A set is sent whole where it is small, and otherwise through a temporary key.
    if (this.rules.work === 'members')
      return { ...row, id: isBad ? null : row.id, group: key % 2 ? row.group : 'large' };
    if (this.rules.work !== 'changes') return isBad ? { ...row, amount: MALFORMED } : row;
    return isBad ? { ...row, id: null } : random.chance(0.15) ? { ...row, op: '-D' } : row;
  }
}
