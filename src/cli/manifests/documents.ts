import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { loadAll } from 'js-yaml';
import { codeOf, messageOf, Problem } from '../../support/problem.ts';

const MAX_FILE_BYTES = 8 << 20;

/** One Kubernetes object from a file. */
export interface Document {
  file: string;
  /** What its paths are relative to. */
  folder: string;
  content: {
    apiVersion?: unknown;
    kind?: unknown;
    metadata?: { name?: unknown; namespace?: unknown };
    [field: string]: unknown;
  };
}

export function invalidInput(message: string): Problem {
  return new Problem('invalid', 'InvalidInput', message);
}

function filesAt(path: string): string[] {
  if (path === '-' || !statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => /^[^.].*\.(ya?ml|json)$/.test(name))
    .sort()
    .map((name) => join(path, name));
}

function readFile(file: string): Document[] {
  if (file !== '-' && statSync(file).size > MAX_FILE_BYTES)
    throw new Error(`is larger than the limit of ${MAX_FILE_BYTES >> 20} MiB`);
  const folder = file === '-' ? process.cwd() : dirname(resolve(file));
  return loadAll(readFileSync(file === '-' ? 0 : file, 'utf8'))
    .filter((content) => typeof content === 'object' && content !== null)
    .map((content) => ({ file, folder, content: content as Document['content'] }));
}

/** Reads YAML or JSON files, folders of them, and standard input for `-`. */
export function readDocuments(paths: string[]): Document[] {
  const naming = <T>(path: string, read: (path: string) => T): T => {
    try {
      return read(path);
    } catch (error) {
      throw invalidInput(`${path}: ${codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error).split('\n')[0]}`);
    }
  };
  return paths.flatMap((path) => naming(path, filesAt)).flatMap((file) => naming(file, readFile));
}
