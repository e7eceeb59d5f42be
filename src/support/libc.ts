import { createRequire } from 'node:module';
import type koffi from 'koffi';

type CFunction = (...args: (number | Int32Array)[]) => number;

const found = new Map<string, CFunction | undefined>();

function lookUp(declaration: string): CFunction | undefined {
  if (process.platform !== 'linux') return undefined;
  const libc = (createRequire(import.meta.url)('koffi') as typeof koffi).load(null);
  try {
    return libc.func(declaration) as CFunction;
  } catch {
    return undefined;
  }
}

/** A function that Node does not offer, where this is Linux and its C library has it. */
export function libcFunction(declaration: string): CFunction | undefined {
  if (!found.has(declaration)) found.set(declaration, lookUp(declaration));
  return found.get(declaration);
}
