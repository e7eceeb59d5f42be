import { formatAddress, type ServerAddress } from '../../../api/hbase-names.ts';
import type { EncodedBatch } from '../../../engine/encoded-batch.ts';
import type { Surroundings } from '../../../engine/surroundings.ts';
import { Problem } from '../../../support/problem.ts';
import { familiesNotFound, judge, type Verdict } from '../exceptions.ts';
import type { Layout } from '../layout.ts';
import type { NativeRoute, Settings } from '../settings.ts';
import { cutIntoCalls, type Failure, type Failures, inLanes, type Transport } from '../transport.ts';
import { createTable } from './create-table.ts';
import { encode, regionSpecifier } from './messages.ts';
import { MetaTable } from './meta-table.ts';
import { MultiRequest, readMultiResponse, type RegionAction } from './multi.ts';
import { type Region, RegionMap } from './region-map.ts';
import { Registry } from './registry.ts';
import { CallFailure, peerName, Servers } from './servers.ts';

interface MultiCall {
  server: ServerAddress;
  actions: RegionAction[];
}

/** The lowest row key there is. */
const FIRST_KEY = Buffer.of(0);

export async function createNativeTransport(
  route: NativeRoute,
  settings: Settings,
  layout: Layout,
  surroundings: Surroundings,
): Promise<Transport> {
  const kerberos =
    settings.kerberos && new (await import('../kerberos/sasl.ts')).KerberosClient(settings.kerberos, surroundings);
  return new NativeTransport(route, settings, layout, new Servers(settings, surroundings, kerberos));
}

/** Finds each row's region, and sends `Multi` calls straight to the region servers. */
class NativeTransport implements Transport {
  private readonly settings: Settings;
  private readonly layout: Layout;
  private readonly servers: Servers;
  private readonly registry: Registry;
  private readonly meta: MetaTable;
  private readonly regions = new RegionMap();
  /** One for each lane. */
  private readonly requests: MultiRequest[] = [];
  /** Lowered whenever a server finds a call too large. */
  private maxCallRows: number;

  constructor(route: NativeRoute, settings: Settings, layout: Layout, servers: Servers) {
    this.settings = settings;
    this.layout = layout;
    this.servers = servers;
    this.registry = new Registry(route, servers);
    this.meta = new MetaTable(layout.table.full, servers, this.registry);
    this.maxCallRows = settings.maxCallRows;
  }

  async checkTable(createIfMissing: boolean): Promise<void> {
    const [first] = await this.meta.regionsUpTo(FIRST_KEY).catch(async (error: unknown) => {
      if (!(createIfMissing && error instanceof Problem && error.reason === 'TableNotFound')) throw error;
      await createTable(this.servers, await this.registry.find('master'), this.layout, this.settings.callTimeoutMs);
      return this.meta.regionsUpTo(FIRST_KEY);
    });
    if (!first?.server) return;
    const missing: string[] = [];
    for (const family of this.layout.families)
      if (await this.lacksFamily(first, first.server, family)) missing.push(family);
    if (missing.length > 0) throw familiesNotFound(this.layout.table.full, missing);
  }

  async send(mutations: EncodedBatch, indexes: Uint32Array): Promise<Failures> {
    const failures: Failures = new Map();
    const calls = this.planCalls(mutations, await this.groupByRegion(mutations, indexes), failures);
    await inLanes(calls, this.settings.callsInFlight, (call, lane) =>
      this.sendCall(mutations, call, (this.requests[lane] ??= new MultiRequest()), failures),
    );
    return failures;
  }

  close(): void {
    this.servers.close();
  }

  /** Asks a region, since reading the table's schema from the master can take rights that a writer does not have. */
  private async lacksFamily(region: Region, server: ServerAddress, family: string): Promise<boolean> {
    const get = { row: FIRST_KEY, columns: [{ family: Buffer.from(family) }], existenceOnly: true };
    const parameter = encode('GetRequest', { region: regionSpecifier(region.name), get });
    try {
      return await this.servers.call({ server, service: 'ClientService', method: 'Get', parameter, read: () => false });
    } catch (error) {
      // Any other answer, such as no right to read or a region on the move, need not stop a write.
      if (error instanceof CallFailure && error.className) return error.reason === 'ColumnFamilyNotFound';
      throw error;
    }
  }

  private async groupByRegion(mutations: EncodedBatch, indexes: Uint32Array): Promise<Map<Region, number[]>> {
    this.regions.forget((region) => !region.server);
    const groups = new Map<Region, number[]>();
    for (let at = 0; (at = this.groupKnown(mutations, indexes, at, groups)) < indexes.length;) {
      const key = mutations.bytes.subarray(mutations.keyStarts[indexes[at]], mutations.keyEnds[indexes[at]]);
      this.regions.add(await this.meta.regionsUpTo(key));
      if (!this.regions.find(key, 0, key.length)) throw this.regionUnavailable();
    }
    return groups;
  }

  /** Goes on from position `from`, and returns that of the first mutation whose region is not known. */
  private groupKnown(
    { bytes, keyStarts, keyEnds }: EncodedBatch,
    indexes: Uint32Array,
    from: number,
    groups: Map<Region, number[]>,
  ): number {
    for (let at = from; at < indexes.length; at++) {
      const index = indexes[at];
      const region = this.regions.find(bytes, keyStarts[index], keyEnds[index]);
      if (!region) return at;
      const group = groups.get(region);
      if (group) group.push(index);
      else groups.set(region, [index]);
    }
    return indexes.length;
  }

  private regionUnavailable(): Problem {
    return new Problem(
      'transient',
      'RegionUnavailable',
      `a region of ${this.layout.table.full} is not open on any server`,
    );
  }

  /** Takes the servers in turn, so that few lanes still keep all of them busy. */
  private planCalls(mutations: EncodedBatch, groups: Map<Region, number[]>, failures: Failures): MultiCall[] {
    const byServer = new Map<string, RegionAction[]>();
    for (const [region, indexes] of groups) {
      if (!region.server) {
        fail(indexes, { kind: 'retry', cause: this.regionUnavailable() }, failures);
        continue;
      }
      const name = formatAddress(region.server);
      const actions = byServer.get(name) ?? [];
      byServer.set(name, actions);
      actions.push({ region, indexes: new Uint32Array(indexes) });
    }
    return [...byServer.values()]
      .flatMap((actions) => this.cutActions(mutations, actions).map((call, turn) => ({ call, turn })))
      .sort((left, right) => left.turn - right.turn)
      .map(({ call }) => call);
  }

  /** The calls for one server's regions. */
  private cutActions(mutations: EncodedBatch, actions: RegionAction[]): MultiCall[] {
    const all = new Uint32Array(actions.reduce((count, { indexes }) => count + indexes.length, 0));
    actions.reduce((at, { indexes }) => (all.set(indexes, at), at + indexes.length), 0);
    let current = 0;
    let taken = 0;
    return cutIntoCalls(mutations, all, this.maxCallRows, this.settings.maxCallBytes).map(({ length }) => {
      const parts: RegionAction[] = [];
      for (let wanted = length; wanted > 0;) {
        const { region, indexes } = actions[current];
        const part = indexes.subarray(taken, taken + wanted);
        parts.push({ region, indexes: part });
        wanted -= part.length;
        taken += part.length;
        if (taken === indexes.length) [current, taken] = [current + 1, 0];
      }
      return { server: parts[0].region.server!, actions: parts };
    });
  }

  private async sendCall(
    mutations: EncodedBatch,
    { server, actions }: MultiCall,
    request: MultiRequest,
    failures: Failures,
  ): Promise<void> {
    const counts = actions.map(({ indexes }) => indexes.length);
    const peer = peerName(server, 'ClientService');
    request.build(mutations, actions);
    try {
      const results = await this.servers.call({
        server,
        service: 'ClientService',
        method: 'Multi',
        parameter: request.parameter.written(),
        cells: request.cells.written(),
        read: ({ body }) => readMultiResponse(body, counts),
      });
      results.forEach(({ exception, failed }, at) => {
        const { region, indexes } = actions[at];
        if (exception) return fail(indexes, this.react(judge(exception, peer), region), failures);
        for (const [position, each] of failed) failures.set(indexes[position], this.react(judge(each, peer), region));
      });
    } catch (error) {
      if (!(error instanceof CallFailure)) throw error;
      const rows = counts.reduce((sum, count) => sum + count);
      if (error.reaction === 'shrink' && rows > 1) this.maxCallRows = Math.min(this.maxCallRows, Math.ceil(rows / 2));
      // What fails a whole call is no row's fault, unless it is its size.
      const verdict = { reaction: error.reaction === 'refuse' ? 'relocate' : error.reaction, problem: error } as const;
      for (const { region, indexes } of actions) fail(indexes, this.react(verdict, region), failures);
    }
  }

  private react({ reaction, problem }: Verdict, region: Region): Failure {
    if (reaction === 'refuse' || reaction === 'shrink') return { kind: 'refused', reason: problem.message };
    if (reaction === 'relocate') this.regions.forget((known) => known.name.equals(region.name));
    return { kind: 'retry', cause: problem };
  }
}

function fail(indexes: Iterable<number>, failure: Failure, failures: Failures): void {
  for (const index of indexes) failures.set(index, failure);
}
