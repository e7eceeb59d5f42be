// Feeds a writer until the faults have ended, lets it catch up, and verifies the result.
import { setTimeout as sleep } from 'node:timers/promises';
import { compare, type Overtaken, type Row } from './model.ts';
import { VERSIONED } from './plans.ts';
import type { Random } from './random.ts';
import { RowMaker } from './rows.ts';
import { type Verification, verifyStream, verifyTable, wrongCounts } from './verify.ts';
import { loseSomething } from './versions.ts';
import type { Writer } from './writer.ts';

/** How long a writer may take to catch up, once nothing is wrong any more. */
const CATCH_UP_MS = 240_000;
/** How old a row may be that a worker has in hand, unless it is behind. */
const IN_HAND_MS = 60_000;

/** Three crashes, a database's lost connection, and a full scratch disk. */
const EXPECTED_FAILURES = ['WorkerCrashed', 'BackoffLimitExceeded', 'SnapshotLost', 'ScratchFull'];

export interface Phases {
  /** No further fault will begin. */
  ending: AbortSignal;
  /** When the last one was over. */
  calmSince?: number;
}

const isOverdue = ({ calmSince = Infinity }: Phases) => Date.now() > calmSince + CATCH_UP_MS;

async function statusWhen({ runner }: Writer, phases: Phases, isReached: (status: any) => boolean): Promise<any> {
  for (;;) {
    const status = await runner.status();
    if (isReached(status) || isOverdue(phases)) return status;
    await sleep(1000);
  }
}

export async function loadStream(writer: Writer, random: Random, phases: Phases): Promise<Verification> {
  const { plan, input } = writer;
  const maker = new RowMaker(plan, random);
  const rows: Row[] = [];
  const addedAt: number[] = [];
  for (let number = 0; !phases.calmSince; number++) {
    const count = random.chance(0.02) ? random.between(2000, 8000) : random.between(20, 200);
    const part = maker.rows(count, plan.scales ? input.laneOf(number) : '0');
    for (const row of part) addedAt[rows.push(row) - 1] = Date.now();
    await input.add(number, part);
    await sleep(random.between(200, 1200));
  }
  const overtaken: Overtaken = (earlier, last) =>
    writer.lateWindows.some(({ from, until, committedRows = Infinity }) => {
      const [sent, replaced] = [addedAt[Number(earlier.seq)], addedAt[Number(last.seq)]];
      // A reload has the oldest rows in hand again.
      const wasInHand = plan.reloads || sent > from - IN_HAND_MS || Number(earlier.seq) >= committedRows;
      return wasInHand && sent <= from && replaced <= until;
    });
  for (;;) {
    const status = await statusWhen(writer, phases, (status) => wrongCounts(writer, rows, status).length === 0);
    const verification = await verifyStream(writer, status, rows, overtaken);
    // Its counts are right too while it has yet to notice a flush.
    if (!plan.reloads || verification.problems.length === 0 || isOverdue(phases)) return verification;
    await sleep(5000);
  }
}

/** One run after another, each with new input and verified as it ends. */
export async function loadRuns(writer: Writer, random: Random, phases: Phases): Promise<Verification> {
  const { plan, input, runner } = writer;
  const isOverwrite = plan.mode === 'overwrite';
  const maker = new RowMaker(plan, random, 6000);
  const total: Verification = { writer: writer.name, rows: 0, late: 0, wrongKeys: 0, problems: [] };
  let inStore: Row[] = [];
  const files: Row[][] = [];
  let tokens = 0;
  const start = () => runner.edit({ suspend: false, runToken: `run-${tokens++}` });

  /** Starts a run, and returns its id. `rows` are those that it reads. */
  async function play(label: string, begin: () => Promise<unknown>, rows?: Row[]): Promise<string> {
    const before = isOverwrite ? await writer.store.read() : {};
    await begin();
    const status = await completion(writer, phases, async () => {
      const { differences } = compare(inStore, plan, await writer.store.read());
      const gone = differences.filter(({ kind, key }) => kind === 'lost' && key in before);
      if (gone.length > 0) total.problems.push(`${label}: a failed attempt removed ${gone.length} keys that stay`);
      await begin();
    });
    while (writer.lateWindows.some(({ until }) => until > Date.now())) await sleep(500);
    const verification = await verifyTable(writer, inStore);
    if (rows) verification.problems.push(...wrongCounts(writer, rows, status));
    total.rows += rows?.length ?? 0;
    total.wrongKeys += verification.wrongKeys;
    if (status?.phase !== 'Complete') verification.problems.unshift(`it is ${status?.phase}, and must be Complete`);
    total.problems.push(...verification.problems.map((problem) => `${label}: ${problem}`));
    return status?.history?.[0]?.id;
  }

  let earlier: { id: string; rows: Row[] } | undefined;
  for (let run = 0; !phases.ending.aborted && total.problems.length === 0; run++) {
    const hasVersion = plan.isVersioned && run > 0;
    // Where versions are kept, the first files stay as they are, so that some keys are unchanged.
    for (const number of hasVersion ? [2] : [0, 1, 2]) {
      const part = maker.rows(random.between(1000, 5000), '0');
      const kept = isOverwrite ? part.filter((row) => row.op === '+I') : part;
      await input.add(number, kept);
      files[number] = kept;
    }
    const rows = files.flat();
    inStore = isOverwrite ? rows : [...inStore, ...rows];
    const loss = hasVersion && random.chance(0.5) && (await loseSomething(writer, random));
    const id = await play(`run ${run}${loss ? `, after ${loss}` : ''}`, start, rows);
    if (hasVersion && !loss && total.problems.length === 0 && random.chance(0.5)) {
      inStore = earlier!.rows;
      const rollBack = () =>
        runner.edit({ overwrite: { ...VERSIONED, rollback: { token: `back-${tokens++}`, to: earlier!.id } } });
      await play(`the rollback of run ${run}`, rollBack);
    }
    earlier = { id, rows };
  }
  return total;
}

/** Where a fault has rightly failed the run, it is retried as a person would.  */
async function completion(writer: Writer, phases: Phases, retry: () => Promise<unknown>): Promise<any> {
  for (;;) {
    const status = await statusWhen(writer, phases, (status) => ['Complete', 'Failed'].includes(status?.phase));
    const { outcome, reason } = status?.history?.[0] ?? {};
    if (outcome !== 'Failed' || !EXPECTED_FAILURES.includes(reason)) return status;
    writer.failures.push(reason);
    await retry();
  }
}
