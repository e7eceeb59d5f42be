import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import type { KeyCounts } from '../../../api/checkpoint/state.ts';
import { Problem } from '../../../support/problem.ts';
import type { OverwritePolicy } from '../../contracts/overwrite.ts';
import type { SinkConnection, SweepableTable } from '../../contracts/sink.ts';
import { countsOf } from '../../preparer.ts';
import { ReadAhead } from '../../read-ahead.ts';
import { Interrupted } from '../../retrier.ts';
import { BlockFile } from '../block-file.ts';
import type { PipelineContext } from '../pipeline-context.ts';
import type { Versions } from '../versions/index.ts';
import type { BitSet } from './bit-set.ts';
import { Digester } from './digests.ts';
import { Partitions } from './partitions.ts';
import { Spool } from './spool.ts';
import { SpoolSender } from './spool-sender.ts';
import { StoredKeys } from './stored-keys.ts';
import { planWrites, type WritePlan } from './write-plan.ts';

const KEYS_REMOVED_AT_ONCE = 1000;
/** A scan that ended this long before the input did is made again. */
const SCAN_VALID_MS = 60_000;
/** How often the writes may start over because the store has lost keys or changed. */
const MAX_PASSES = 20;

interface Scan {
  keys: StoredKeys;
  /** See `SweepableTable.identify`. Asked only where versions are kept. */
  server?: string;
  endedAt: number;
  connectionCount: number;
}

function tableOf(connection: SinkConnection): SweepableTable {
  if (!connection.table) throw new Error('This sink cannot overwrite');
  return connection.table;
}

/**
 * Replaces a table with no gap. All the input is checked and spooled, and the stale keys are known, before the first
 * write; they are removed after the last.
 */
export async function overwriteBatch(
  pipeline: PipelineContext,
  policy: OverwritePolicy,
  scratchFolder: string,
  versions: Versions | undefined,
): Promise<void> {
  const scratch = new BlockFile(join(scratchFolder, 'keys'));
  // A file of its own, since a write to one file waits for the one in the background.
  let spoolFile: BlockFile | undefined;
  const scratchSpool = (): Spool => new Spool((spoolFile = new BlockFile(join(scratchFolder, 'spool'))));
  try {
    await new Overwrite(pipeline, policy, scratch, versions).run(scratchSpool);
  } finally {
    scratch.close();
    spoolFile?.close();
  }
}

class Overwrite {
  private readonly pipeline: PipelineContext;
  private readonly policy: OverwritePolicy;
  private readonly scratch: BlockFile;
  private readonly versions: Versions | undefined;
  private readonly seed: number;
  private readonly digests: Partitions;
  /** From the first plan, since a later one finds the table half written. */
  private counts: KeyCounts | undefined;
  /** How many of the spool's entries have been counted as written. */
  private counted = 0;

  constructor(pipeline: PipelineContext, policy: OverwritePolicy, scratch: BlockFile, versions: Versions | undefined) {
    this.pipeline = pipeline;
    this.policy = policy;
    this.scratch = scratch;
    this.versions = versions;
    this.seed = versions?.seed ?? randomInt(2 ** 31);
    this.digests = new Partitions(scratch);
  }

  async run(scratchSpool: () => Spool): Promise<void> {
    const { pipeline, versions } = this;
    // The store has nothing else to do while the input is read, so it is scanned meanwhile.
    const scanning = this.scan();
    scanning.catch(() => undefined);
    const spool = await (versions?.kept ? versions.reopen(this.digests) : this.spoolInput(scratchSpool)).catch(
      async (error: unknown) => {
        pipeline.abort();
        await scanning.catch(() => undefined);
        throw error;
      },
    );
    let scan = await scanning;
    if (performance.now() - scan.endedAt > SCAN_VALID_MS || scan.connectionCount !== pipeline.sender.connectionCount)
      scan = await this.scan();
    for (let pass = 1; !(await this.write(spool, scan)); pass++) {
      if (pass === MAX_PASSES) {
        const message = `The overwrite started over ${MAX_PASSES} times, because the store lost keys or connections. Check its memory and its failovers`;
        throw new Problem('fatal', 'StoreUnstable', message);
      }
      scan = await this.scan();
    }
    if (pipeline.verification) {
      for (const batch of spool.batches) pipeline.verification.add(spool.read(batch), []);
      // A table that differs must not pass for this version.
      await pipeline.verification.check(pipeline.sender).catch((error: unknown) => {
        versions?.distrust();
        throw error;
      });
    }
    await versions?.complete();
  }

  /** Checks and encodes all the input to disk. */
  private async spoolInput(scratchSpool: () => Spool): Promise<Spool> {
    const { pipeline, policy, versions } = this;
    const spool = (await versions?.createSpool()) ?? scratchSpool();
    const digester = new Digester(policy.entries, this.seed, versions !== undefined);
    const input = new ReadAhead(pipeline);
    let writing = Promise.resolve();
    try {
      for await (const applied of input.segments()) {
        await yieldToScan();
        // Encode this segment while the previous one is written.
        const prepared = pipeline.preparer.encode(applied);
        await writing;
        const { segment, encoded, rejected } = prepared;
        const badRowSamples = await pipeline.handleBadRows(segment, rejected);
        const { rowsWritten, ...counts } = countsOf(prepared, 0);
        // Its cursors are not kept: an attempt that finds no whole spool reads all the input again.
        segment.acknowledge();
        pipeline.commitBuffer.record({ counts: encoded.count > 0 ? counts : prepared.counts, badRowSamples });
        if (encoded.count === 0) continue;
        await yieldToScan();
        const digests = digester.digest(encoded);
        this.digests.add(digests);
        writing = pipeline.retry(() => spool.append(encoded, digests, rowsWritten, segment.progress));
        writing.catch(() => undefined);
        await yieldToScan();
      }
    } finally {
      await writing.finally(() => input.close());
    }
    this.stopIfAsked();
    if (spool.entryCount === 0 && !policy.allowEmpty) {
      const message =
        'The input has no rows to store, so the table was left alone. Set overwrite.allowEmpty to empty it';
      throw new Problem('fatal', 'EmptyInput', message);
    }
    await versions?.keep(spool);
    return spool;
  }

  private scan(): Promise<Scan> {
    const { pipeline, policy, versions } = this;
    return this.onTable(async (table) => {
      const server = versions && (await table.identify());
      const keys = new StoredKeys(this.scratch, this.seed, policy.entries.isStagingKey);
      for await (const page of table.scanKeys()) {
        this.stopIfAsked();
        keys.add(page);
      }
      keys.flush();
      return { keys, server, endedAt: performance.now(), connectionCount: pipeline.sender.connectionCount };
    });
  }

  /** One pass over the spool. Resolves to false where it must be made again, from a new scan. */
  private async write(spool: Spool, { keys, server }: Scan): Promise<boolean> {
    const { pipeline, policy, versions } = this;
    // Work out what to send and what to remove, and refuse if that is too much.
    const baseline = (await versions?.baseline(server, this.scratch)) ?? {
      interrupted: this.counted > 0 ? { digests: this.digests, sent: this.counted } : undefined,
    };
    const plan = await planWrites(this.digests, spool.entryCount, keys, baseline);
    await this.remove(keys, plan.leftOver);
    if (!this.counts && !versions?.isRollback) checkDeletes(plan, policy);
    const counts = versions ? await versions.begin(server, plan.counts) : { removed: plan.counts.removed };
    this.counts ??= counts;

    // Write the new rows.
    const sender = new SpoolSender({
      pipeline,
      entries: policy.entries,
      spool,
      plan,
      sendsAll: !versions && !plan.hasCollections,
      onSent: ({ rowsWritten, position }, sent): void => {
        versions?.recordSent(sent);
        if (sent > this.counted) pipeline.commitBuffer.record({ counts: { rowsWritten }, position });
        this.counted = Math.max(this.counted, sent);
      },
    });
    const isSent = await sender.send();
    if (sender.missedHeldKey || (isSent && !(await this.onTable((table) => table.hasKeys(sender.untouched))))) {
      versions?.distrust();
      return false;
    }
    if (!isSent) return false;

    // Remove the stale keys last, so that readers never see a gap.
    const { counts: total } = this;
    let pending = plan.staleCount;
    const report = (count: number): void =>
      pipeline.commitBuffer.record({ keys: { ...total, removed: Math.max(0, total.removed - (pending -= count)) } });
    report(0);
    await this.remove(keys, plan.stale, report);
    // Another server may lack what this one was sent, or what it was taken to hold.
    return !versions || server === (await this.onTable((table) => table.identify()));
  }

  private async remove(keys: StoredKeys, numbers: BitSet, onRemoved?: (count: number) => void): Promise<void> {
    for (const group of keys.select(numbers, KEYS_REMOVED_AT_ONCE)) {
      this.stopIfAsked();
      await this.onTable(async (table) => {
        await this.pipeline.sender.holdLease();
        await table.removeKeys(group);
      });
      onRemoved?.(group.length);
    }
  }

  private onTable<T>(operation: (table: SweepableTable) => Promise<T>): Promise<T> {
    return this.pipeline.sender.withConnection((connection) => operation(tableOf(connection)));
  }

  private stopIfAsked(): void {
    if (this.pipeline.signal.aborted) throw new Interrupted();
  }
}

/** A scan asks for its next page only in a turn of the event loop. */
function yieldToScan(): Promise<void> {
  return new Promise(setImmediate);
}

function checkDeletes({ storedCount, staleCount }: WritePlan, { maxDeletePercent = 100 }: OverwritePolicy): void {
  if (staleCount * 100 <= storedCount * maxDeletePercent) return;
  throw new Problem(
    'fatal',
    'TooManyDeletes',
    `The overwrite would remove ${staleCount} of ${storedCount} keys, more than overwrite.maxDeletePercent (${maxDeletePercent}). Nothing was changed`,
  );
}
