import { join } from 'node:path';
import { isS3Path } from '../api/s3.ts';
import type { BadRowsSpec } from '../api/writer-fields.ts';
import type { Diversion } from '../engine/bad-rows.ts';
import { writeDurably } from '../support/durable-file.ts';
import { resolveIn } from '../support/paths.ts';
import { messageOf, Problem } from '../support/problem.ts';
import type { Workplace } from './workplace.ts';

function folderWriter(path: string, { s3 }: BadRowsSpec, workplace: Workplace): Diversion['write'] {
  if (!isS3Path(path)) {
    const folder = resolveIn(workplace.outputRoot('badRows'), path, 'badRows.path');
    return (name, content) => writeDurably(join(folder, name), content);
  }
  let write: Diversion['write'] | undefined;
  return async (name, content) => {
    write ??= (await import('../sources/files/s3-folder.ts')).s3FolderWriter(path, s3, workplace);
    await write(name, content);
  };
}

/** Where a writer's bad rows go, if anywhere. */
export function createDiversion(spec: BadRowsSpec | undefined, workplace: Workplace): Diversion | undefined {
  if (spec?.path === undefined) return undefined;
  const write = folderWriter(spec.path, spec, workplace);
  return {
    write: (name, content) =>
      write(name, content).catch((error: unknown) => {
        const severity = error instanceof Problem ? error.severity : 'blocked';
        throw new Problem(severity, 'DivertFailed', `badRows.path cannot be written: ${messageOf(error)}`);
      }),
  };
}
