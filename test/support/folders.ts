import { mkdirSync, mkdtempSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { atExit } from './at-exit.ts';

export const projectRoot = join(import.meta.dirname, '../..');

export type Files = Record<string, string | Uint8Array>;

let root: string | undefined;

/** A new folder holding `files`, which is removed when this process ends. */
export function tempFolder(files: Files = {}): string {
  if (!root) {
    root = realpathSync(mkdtempSync(join(tmpdir(), 'sinkwright-')));
    // The second attempt is for a server that was still writing during the first.
    atExit('rm -rf "$1" || { sleep 2; rm -rf "$1"; }', root);
  }
  const folder = mkdtempSync(`${root}/`);
  writeFiles(folder, files);
  return folder;
}

/** Each file appears whole, so that a running reader never sees half of one. */
export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    const hidden = join(dirname(path), `.${basename(path)}.tmp`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(hidden, content);
    renameSync(hidden, path);
  }
}
