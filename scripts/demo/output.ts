import { styleText } from 'node:util';

export function step(title: string): void {
  console.log(`\n${styleText('bold', `== ${title}`)}`);
}

/** What a demo that is kept running offers. */
export interface Kept {
  /** Programs that reach it, as command lines by name. */
  commands: Record<string, string[]>;
  /** Arguments worth trying with each. */
  suggestions: string[];
}
