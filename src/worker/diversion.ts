import { join } from 'node:path';
import type { BadRowsSpec } from '../api/writer-fields.ts';
import type { Diversion } from '../engine/bad-rows.ts';
import { writeDurably } from '../support/durable-file.ts';
import { resolveIn } from '../support/paths.ts';
import { messageOf, Problem } from '../support/problem.ts';
import type { Workplace } from './workplace.ts';

/** Where a writer's bad rows go, if anywhere. */
export function createDiversion(spec: BadRowsSpec | undefined, workplace: Workplace): Diversion | undefined {
  if (spec?.path === undefined) return undefined;
  const folder = resolveIn(workplace.outputRoot('badRows'), spec.path, 'badRows.path');
  return {
    write: (name, content) =>
      writeDurably(join(folder, name), content).catch((error: unknown) => {
        throw new Problem('blocked', 'DivertFailed', `badRows.path cannot be written: ${messageOf(error)}`);
      }),
  };
}
