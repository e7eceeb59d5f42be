import { isDeepStrictEqual } from 'node:util';
import { addressText, type RedisAddress } from '../../../api/redis-addresses.ts';
import { KEY_TYPES } from '../../../api/writers/redis/models.ts';
import type { RedisWriterSpec } from '../../../api/writers/redis/writer.ts';
import { type EncodedBatch, EncodedRows } from '../../../engine/contracts/encoded-batch.ts';
import type { KeyPage, SweepableTable, WriteResult } from '../../../engine/contracts/sink.ts';
import { asProblem, Problem } from '../../../support/problem.ts';
import { addEntry, NEEDS_KEY, REMOVES } from './entry.ts';
import type { Primaries } from './primaries.ts';
import type { NodeConnection } from '../client/node-connection.ts';
import { type SlotMigration, migrationsFrom } from '../client/migrations.ts';
import type { Command } from '../client/resp.ts';
import { scanNode } from '../client/scan.ts';
import { type Topology, sameTopology } from '../client/topology.ts';

const SCAN_COUNT = 4096;

type Write = (batch: EncodedBatch) => Promise<WriteResult>;

/** A node that receives keys comes after those that send them, even if it owns no slot yet. */
function scanOrder({ primaries }: Topology, migrations: SlotMigration[]): RedisAddress[] {
  const senders = new Set(migrations.map(({ from }) => addressText(from)));
  const receivers = new Map(migrations.map(({ to }) => [addressText(to), to]));
  const first = primaries.filter((node) => senders.has(addressText(node)) || !receivers.has(addressText(node)));
  return [...first, ...receivers.values()];
}

/** All of `<dbTable>:*`, on every primary. */
export class RedisTable implements SweepableTable {
  private readonly scanOptions: Command;
  private readonly type?: string;
  private readonly primaries: Primaries;
  private readonly write: Write;
  private readonly removals = new EncodedRows();
  /** `UNLINK` frees a large value without holding up the server, but not every user may call it. */
  private removeCommand = 'UNLINK';

  constructor({ dbTable = '', options = {} }: RedisWriterSpec, primaries: Primaries, write: Write) {
    const pattern = `${dbTable.replace(/[*?[\]\\]/g, '\\$&')}:*`;
    if (options['filter.keys.by.type']) this.type = KEY_TYPES[options.model ?? 'hash'];
    this.scanOptions = ['MATCH', pattern, 'COUNT', options['scan.count'] ?? SCAN_COUNT];
    this.primaries = primaries;
    this.write = write;
  }

  async *scanKeys(): AsyncIterable<KeyPage> {
    const { primaries } = this;
    if (!primaries.isCluster) {
      yield* this.scan((await primaries.at(primaries.topology.primaries[0])).node);
      return;
    }
    const topology = await primaries.currentTopology();
    const migrations = await this.migrationsIn(topology);
    for (const address of scanOrder(topology, migrations)) yield* this.scan((await primaries.at(address)).node);
    // After any other move, a key may have gone from a node not yet scanned to one already scanned.
    const isForeseen = (await this.migrationsIn(topology)).every((migration) =>
      migrations.some((earlier) => isDeepStrictEqual(earlier, migration)),
    );
    if (!isForeseen || !sameTopology(topology, await primaries.currentTopology())) {
      throw new Problem('transient', 'ClusterChanging', 'slots moved during the search for stale keys');
    }
  }

  async removeKeys(keys: string[]): Promise<void> {
    try {
      const { retry } = await this.write(this.encodeRemovals(keys));
      if (retry) throw retry.cause;
    } catch (error) {
      const forbidden = ['AccessDenied', 'RedisError'].includes(asProblem(error).reason);
      if (!forbidden || this.removeCommand === 'DEL') throw error;
      this.removeCommand = 'DEL';
      await this.removeKeys(keys);
    }
  }

  async hasKeys(keys: string[]): Promise<boolean> {
    const probes = new EncodedRows();
    keys.forEach((key, row) => addEntry(probes, row, key, [['EXISTS', key]], NEEDS_KEY));
    try {
      return keys.length === 0 || (await this.write(probes.batch())).rejected.length === 0;
    } catch (error) {
      if (asProblem(error).reason === 'AccessDenied') return true;
      throw error;
    }
  }

  async identify(): Promise<string | undefined> {
    const identityOf = async (address: RedisAddress): Promise<string | undefined> => {
      const { node } = await this.primaries.at(address);
      const info = (
        await node.call([
          ['INFO', 'server'],
          ['INFO', 'replication'],
        ])
      ).filter((part) => typeof part === 'string');
      const ids = [...info.join('\n').matchAll(/^(?:run_id|master_replid):(\w+)/gm)].map(([, id]) => id);
      return ids.length === 2 ? ids.join() : undefined;
    };
    const identities = await Promise.all(this.primaries.topology.primaries.map(identityOf));
    return identities.includes(undefined) ? undefined : identities.sort().join();
  }

  private async migrationsIn(topology: Topology): Promise<SlotMigration[]> {
    const ask = async (address: RedisAddress): Promise<SlotMigration[]> =>
      migrationsFrom((await this.primaries.at(address)).node, topology.primaries);
    return (await Promise.all(topology.primaries.map(ask))).flat();
  }

  private scan(node: NodeConnection): AsyncIterable<KeyPage> {
    return scanNode(node, this.scanOptions, this.type);
  }

  private encodeRemovals(keys: string[]): EncodedBatch {
    const { removals, removeCommand: name } = this;
    removals.reset();
    keys.forEach((key, row) => addEntry(removals, row, key, [[name, key]], REMOVES));
    return removals.batch();
  }
}
