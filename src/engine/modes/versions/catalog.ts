// Which versions a volume keeps. Pure: each function returns a new catalog.
import { z } from 'zod';
import { TOKENS_KEPT } from '../../../api/checkpoint/writer-checkpoint.ts';
import { Problem } from '../../../support/problem.ts';

/** Of the runs that wrote one version, the first and this many of the latest can name it. */
const LATER_RUNS_KEPT = 10;
const VERSIONS_LISTED = 5;

const version = z.object({
  file: z.string().regex(/^[0-9a-f]+\.version$/),
  /** The run that read it, then the rollbacks that put it back. */
  runs: z.array(z.string()).min(1),
  /** A hash of the database and the table. */
  target: z.string(),
  readAt: z.string(),
  input: z.string().optional(),
});
export type Version = z.output<typeof version>;

export const catalog = z.object({
  /** Of the digests in all its files. */
  seed: z.int(),
  /** Those that were written whole, the latest first. */
  versions: z.array(version),
  /** Read whole, and not yet begun. */
  spooled: version.optional(),
  /** Begun, and not yet written whole. */
  sending: version.optional(),
  /** What each token asked for, and what that meant when it was first seen. */
  rollbacks: z.array(z.object({ token: z.string(), to: z.string(), file: z.string(), isDone: z.boolean() })),
});
export type Catalog = z.output<typeof catalog>;

export interface Rollback {
  /** A hash. */
  token: string;
  to: string;
}

export function allVersions({ versions, spooled, sending }: Catalog): Version[] {
  return [spooled ?? [], sending ?? [], versions].flat();
}

function findVersion(from: Catalog, { token, to }: Rollback, target: string): Version | undefined {
  const versions = from.versions.filter((kept) => kept.target === target);
  // `previous` must mean the same to each attempt.
  const earlier = from.rollbacks.find((rollback) => rollback.token === token && rollback.to === to);
  if (earlier) return versions.find(({ file }) => file === earlier.file);
  if (to !== 'previous') return versions.find(({ runs }) => runs.includes(to));
  const latest = from.rollbacks.at(0);
  const retries = latest?.to === to && !latest.isDone && latest.file === from.sending?.file;
  if (retries) return versions.find(({ file }) => file === latest.file);
  return versions.at(from.sending?.target === target ? 0 : 1);
}

/** The version that a rollback puts back. Throws if it is not kept. */
export function rollbackVersion(from: Catalog, rollback: Rollback, target: string): Version {
  const found = findVersion(from, rollback, target);
  if (found) return found;
  const kept = from.versions.filter((each) => each.target === target).slice(0, VERSIONS_LISTED);
  const choices = kept.map(({ runs, readAt }) => `${runs[0]} (${readAt})`).join(', ') || 'none';
  const message = `overwrite.rollback.to: no version "${rollback.to}" of this table is kept. The latest are: ${choices}. Nothing was changed`;
  throw new Problem('fatal', 'VersionNotFound', message);
}

export function withRollback(from: Catalog, rollback: Rollback, { file }: Version, isDone: boolean): Catalog {
  const others = from.rollbacks.filter(({ token }) => token !== rollback.token);
  return { ...from, rollbacks: [{ ...rollback, file, isDone }, ...others].slice(0, TOKENS_KEPT) };
}

/** Makes a version the latest, and forgets those past `keep`. */
export function withWritten(from: Catalog, written: Version, run: string, keep: number): Catalog {
  const [first, ...later] = new Set([...written.runs, run]);
  const others = from.versions.filter(({ file }) => file !== written.file);
  const versions = [{ ...written, runs: [first, ...later.slice(-LATER_RUNS_KEPT)] }, ...others].slice(0, keep);
  return { ...from, versions, spooled: undefined, sending: undefined };
}
