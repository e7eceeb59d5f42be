import { NO_PROGRESS } from '../api/checkpoint/state.ts';
import { checkpointNameOf } from '../api/resources.ts';
import type { Rejection } from '../columns/batch.ts';
import { fieldsToDdl } from '../columns/types.ts';
import { describeRejection } from '../engine/bad-rows.ts';
import { failureReport } from '../engine/engine.ts';
import { type PreparedSegment, Preparer } from '../engine/preparer.ts';
import { type Segment, SEGMENT_RECORDS } from '../engine/contracts/source.ts';
import { assemble, type DataPath } from '../worker/assembly.ts';
import type { WorkerRuntime } from '../worker/runtime.ts';
import { type LocalSettings, localRuntime } from './local-runtime.ts';
import { loadWriters, type LocalWriter } from './manifests/bundle.ts';
import { ProgressDisplay } from './progress.ts';
import { dieOf, withScratchFolder } from './scratch.ts';
import { paint, printable } from './terminal.ts';

export interface PreviewOptions {
  filename: string[];
  rows: number;
}

function remark(text: string, style: 'bold' | 'dim' | 'red' = 'dim'): void {
  process.stdout.write(`${paint(process.stdout, style, `# ${text.replaceAll('\n', '?')}`)}\n`);
}

/** Prints one writer's first rows, good and bad, in the order of the input. */
class PreviewPrinter {
  rowsLeft: number;
  badRows = 0;
  private readonly said = { facts: '', columns: '' };

  constructor(rows: number) {
    this.rowsLeft = rows;
  }

  print(prepared: PreparedSegment): void {
    const { segment, rows, encoded, plan } = prepared;
    this.introduce(prepared);
    const rejected = prepared.rejected.toSorted((left, right) => right.record - left.record);
    const printRejectedBefore = (record: number): void => {
      while (this.rowsLeft > 0 && (rejected.at(-1)?.record ?? Infinity) < record) {
        remark(`Bad row: ${describeRejection(segment, rejected.pop() as Rejection)}`, 'red');
        this.badRows++;
        this.rowsLeft--;
      }
    };
    for (let index = 0; index < encoded.count; index++) {
      const row = encoded.rows[index];
      if (index === 0 || row !== encoded.rows[index - 1]) {
        printRejectedBefore(rows.records[row]);
        if (this.rowsLeft === 0) return;
        this.rowsLeft--;
      }
      for (const line of plan.describe(encoded, index)) process.stdout.write(`${printable(line)}\n`);
    }
    printRejectedBefore(Infinity);
  }

  /** Printed again only when a later file is read with other settings. */
  private introduce({ segment, rows }: PreparedSegment): void {
    const say = (facts: [string, string][]): void => {
      for (const [name, value] of facts) remark(`${`${name}:`.padEnd(10)} ${value}`);
    };
    const facts = Object.entries(segment.understood ?? {});
    if (!segment.derived && JSON.stringify(facts) !== this.said.facts) {
      this.said.facts = JSON.stringify(facts);
      say([['input', segment.name], ...facts]);
    }
    if (rows.rowCount > 0 && fieldsToDdl(rows.columns) !== this.said.columns) {
      this.said.columns = fieldsToDdl(rows.columns);
      say([['columns', this.said.columns]]);
    }
  }
}

async function printFirstRows(
  { source, view, sink }: DataPath,
  local: LocalWriter,
  page: PreviewPrinter,
): Promise<void> {
  const { signal } = new AbortController();
  const preparer = new Preparer(view, sink, { checkpointName: checkpointNameOf(local.writer), keySalt: local.run.id });
  const printAll = async (next: () => Promise<Segment | undefined>, after?: () => void): Promise<void> => {
    while (page.rowsLeft > 0) {
      const segment = await next();
      if (!segment) return;
      page.print(await preparer.prepare(segment));
      after?.();
    }
  };
  if (sink.generatedKeys) remark('The keys are generated, so a run will have others');
  await view.open(signal);
  await view.aggregation?.restore({ cursors: {}, progress: NO_PROGRESS, keySalt: '' });
  await source.open({ cursors: {}, startFrom: 'earliest' }, signal);
  await source.beginBatch('last', signal);
  await printAll(
    () => source.next(SEGMENT_RECORDS, signal),
    () => view.aggregation?.commit({}, NO_PROGRESS),
  );
  await printAll(() => view.nextHeld(SEGMENT_RECORDS));
}

/** As `run` would have it, but an aggregation's totals stay in the scratch folder. */
function previewRuntime(local: LocalWriter, settings: LocalSettings): WorkerRuntime {
  return { ...localRuntime(local, settings), outputRoot: () => ({ folder: settings.scratchFolder, confined: true }) };
}

async function previewOne(local: LocalWriter, rows: number, display: ProgressDisplay): Promise<number> {
  const page = new PreviewPrinter(rows);
  remark(local.label, 'bold');
  try {
    await withScratchFolder(async (scratchFolder) => {
      const path = await assemble(
        local,
        previewRuntime(local, { scratchFolder, log: display.logFor(local.label) }),
        false,
      );
      try {
        await printFirstRows(path, local, page);
      } finally {
        await path.source.close();
        path.view.close();
      }
    });
  } catch (error) {
    const { state, reason, message } = failureReport(error, display.logFor(local.label));
    display.say(`${local.label}: ${reason}: ${message}`, 'red');
    return state === 'Invalid' ? 2 : 1;
  }
  if (page.rowsLeft === rows) remark('There are no rows');
  const { action = 'fail', max = Infinity } = local.writer.spec.badRows ?? {};
  if (page.badRows <= (action === 'fail' ? 0 : max)) return 0;
  const why = action === 'fail' ? 'at the first bad row; see badRows.action' : 'with more bad rows than badRows.max';
  display.say(`${local.label}: A run would fail ${why}`, 'red');
  return 1;
}

/** Prints what the first rows would become, and returns the exit code. It touches no sink and no checkpoint. */
export async function preview({ filename, rows }: PreviewOptions): Promise<number> {
  const writers = await loadWriters(filename);
  if (!writers) return 2;
  process.on('SIGINT', dieOf).on('SIGTERM', dieOf).on('SIGHUP', dieOf);
  const display = new ProgressDisplay(process.stderr);
  let code = 0;
  for (const [index, local] of writers.entries()) {
    if (index > 0) process.stdout.write('\n');
    code = Math.max(code, await previewOne(local, rows, display));
  }
  return code;
}
