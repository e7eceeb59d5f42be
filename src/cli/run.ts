import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseDuration } from '../api/duration.ts';
import { traitsOf } from '../api/resources.ts';
import { messageOf } from '../support/problem.ts';
import { runWriter, type Snapshot } from '../worker/run-writer.ts';
import { localWorkplace } from './local-workplace.ts';
import { type LocalWriter, writersIn } from './manifests/bundle.ts';
import { invalidInput, readDocuments } from './manifests/documents.ts';
import { Display, formatCount } from './progress.ts';

export interface RunOptions {
  filename: string[];
  output?: 'json';
  retryFor?: string;
}

function finalStatus({ writer }: LocalWriter, { progress, report }: Snapshot): object {
  const { batchId, committedAt, position, ...counts } = progress;
  const { state, reason, message, ...measures } = report;
  const phase = state === 'Invalid' ? 'Stalled' : state;
  const conditions =
    phase === 'Stopped' ? [] : [{ type: phase, status: 'True', reason: reason ?? phase, message: message ?? '' }];
  const checkpoint = { batchId, committedAt, position };
  return {
    kind: writer.kind,
    name: writer.name,
    phase,
    reason,
    message,
    conditions,
    ...counts,
    ...measures,
    checkpoint,
  };
}

function summary(name: string, { progress, report }: Snapshot): string {
  const counts = [`${formatCount(progress.rowsWritten)} rows written`];
  if (progress.rowsRejected > 0) counts.push(`${formatCount(progress.rowsRejected)} rejected`);
  if (progress.rowsFiltered > 0) counts.push(`${formatCount(progress.rowsFiltered)} filtered`);
  if (report.rowsPerSecond) counts.push(`${formatCount(report.rowsPerSecond)} a second`);
  return `${name}: ${report.state}: ${counts.join(', ')}`;
}

async function runOne(local: LocalWriter, options: RunOptions, display: Display, stop: AbortSignal): Promise<Snapshot> {
  const { writer, view, lookups } = local;
  const name = `${writer.kind}/${writer.name}`;
  const log = display.logFor(name);
  const ignored = (['suspend', 'schedule', 'deadline', 'resetCheckpoint'] as const).filter(
    (field) => writer.spec[field],
  );
  if (ignored.length > 0) log.warn(`Only the operator acts on ${ignored.join(' and ')}; this runs now, once`);

  const scratchFolder = await mkdtemp(join(tmpdir(), 'sinkwright-'));
  const retryForMs = options.retryFor === undefined ? undefined : parseDuration(options.retryFor);
  const id = randomUUID();
  const snapshot = await runWriter(
    { writer, view, lookups, run: { id, series: id, dueAt: new Date().toISOString() } },
    localWorkplace(local, { scratchFolder, log, retryForMs }),
    { stop, observe: (latest) => display.show(name, latest) },
  );
  await rm(scratchFolder, { recursive: true, force: true });

  display.remove(name);
  const { report, progress } = snapshot;
  for (const sample of progress.badRowSamples ?? []) display.say(`${name}: Bad row: ${sample}`);
  if (report.message) display.say(`${name}: ${report.reason}: ${report.message}`);
  process.stdout.write(
    `${options.output === 'json' ? JSON.stringify(finalStatus(local, snapshot)) : summary(name, snapshot)}\n`,
  );
  return snapshot;
}

/** Runs the writers in some manifests side by side, and returns the exit code. */
export async function run(options: RunOptions): Promise<number> {
  try {
    if (options.retryFor !== undefined) parseDuration(options.retryFor);
  } catch (error) {
    throw invalidInput(`--retry-for ${messageOf(error)}`);
  }
  const writers = writersIn(readDocuments(options.filename));
  const display = new Display(process.stderr);
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    // Once only, so that a second Ctrl-C ends the process at once.
    process.once(signal, () => {
      display.say('Stopping after the rows already sent; press Ctrl-C again to stop at once');
      stop.abort();
    });
  }
  const snapshots = await Promise.all(writers.map((local) => runOne(local, options, display, stop.signal)));
  const states = snapshots.map(({ report }, index) =>
    // A stream has no other way to end well; a run that was cut short is not done.
    report.state === 'Stopped' && traitsOf(writers[index].writer).pace === 'stream' ? 'Complete' : report.state,
  );
  return states.includes('Invalid') ? 2 : states.every((state) => state === 'Complete') ? 0 : 1;
}
