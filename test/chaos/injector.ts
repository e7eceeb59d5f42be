import { setTimeout as sleep } from 'node:timers/promises';
import { FAULTS } from './faults/all.ts';
import type { FaultContext } from './faults/fault.ts';
import type { Random } from './random.ts';
import { log } from './terminal.ts';
import type { Writer } from './writer.ts';

const MOST_AT_ONCE = 14;
const MOST_MISSES = 120;
/** A busy server may refuse to be broken. That says nothing of the product, and should not end a long campaign. */
const MOST_ERRORS = 3;

/** The kinds of `count` faults: each kind once, and then by their weights. */
export function dealFaults(kinds: string[], count: number, random: Random): string[] {
  const deck = kinds.flatMap((kind) => Array<string>(FAULTS[kind].weight).fill(kind));
  const dealt = random.shuffled(kinds);
  while (dealt.length < count && deck.length > 0) dealt.push(...random.shuffled(deck));
  const isFirst = (kind: string) => Number(FAULTS[kind].weight === 0);
  return random.shuffled(dealt.slice(0, count)).sort((left, right) => isFirst(right) - isFirst(left));
}

/** Injects the faults at random moments, and returns the kinds that hit. One that finds nothing to hit is tried again. */
export async function injectFaults(dealt: string[], stage: Omit<FaultContext, 'victim'>): Promise<string[]> {
  const { testbed, writers, random } = stage;
  const hits: string[] = [];
  const underWay = new Set<Promise<void>>();
  const failure = Promise.withResolvers<never>();
  let lastVictim: Writer | undefined;

  async function inject(kind: string, random: Random): Promise<void> {
    const victim: FaultContext['victim'] = (fits = () => true) => {
      const again = random.chance(0.3) && lastVictim && fits(lastVictim);
      return again ? lastVictim : (lastVictim = random.shuffled(writers).find(fits));
    };
    const { lock, inject } = FAULTS[kind];
    for (let misses = 0, errors = 0; misses < MOST_MISSES; misses++) {
      let startedAt = 0;
      const attempt = () => ((startedAt = Date.now()), inject({ ...stage, random, victim }));
      const hit = await (lock ? testbed.locks[lock].hold(attempt) : attempt()).catch((error) => {
        if (++errors === MOST_ERRORS) throw error;
        log(`${kind} could not be injected: ${String(error).slice(0, 300)}`);
      });
      if (hit) {
        hits.push(kind);
        return log(`${kind}, for ${Math.round((Date.now() - startedAt) / 1000)} s: ${hit}`);
      }
      await sleep(1000);
    }
    throw new Error(`The fault ${kind} found nothing to hit.`);
  }

  for (const [index, kind] of dealt.entries()) {
    while (underWay.size >= MOST_AT_ONCE) await Promise.race([...underWay, failure.promise]);
    const fault: Promise<void> = inject(kind, random.fork(index))
      .catch(failure.reject)
      .finally(() => underWay.delete(fault));
    underWay.add(fault);
    await Promise.race([sleep(random.between(0, 2000)), failure.promise]);
  }
  await Promise.race([failure.promise, Promise.all(underWay)]);
  return hits;
}
