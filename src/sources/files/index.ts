import type { FilesSpec } from '../../api/files.ts';
import { expandRunDate } from '../../api/run-date.ts';
import type { Source, SourceContext } from '../../engine/source.ts';
import { wallText } from '../../encoding/time-zone.ts';
import type { Root } from '../../support/paths.ts';
import { FilesSource } from './files-source.ts';
import { Readers } from './readers.ts';
import { VolumeStore } from './volume-store.ts';

export function createFilesSource(given: FilesSpec, root: () => Root, context: SourceContext): Source {
  const { zone, surroundings, notice } = context;
  const day = wallText(zone.toWall(Math.floor(Date.parse(context.dueAt) / 1000))).slice(0, 10);
  const spec = { ...given, path: expandRunDate(given.path, day) };
  const folder = root();
  const store = new VolumeStore(folder, spec.path, folder.confined && spec.volume?.configMap !== undefined);
  const readers = new Readers(store, { spec, zone, scratchFolder: surroundings.scratchFolder, notice });
  return new FilesSource(store, readers, { ...context, spec });
}
