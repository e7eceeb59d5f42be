import type { InputName } from './inputs/all.ts';
import { type Rules, UNWANTED } from './model.ts';
import type { StoreName } from './stores.ts';
import { ON_SECOND_NODE } from '../servers/cluster-embedded.ts';

export interface Plan extends Rules {
  input: InputName;
  store: StoreName;
  /** Makes it a run that is repeated with new input, and not a stream. */
  mode?: 'append' | 'overwrite';
  /** An overwrite that keeps versions, and sends only what changed. */
  isVersioned?: boolean;
  /** `workers` may change, so no key spans two files. */
  scales?: boolean;
  /** `sinkwright run`, with its checkpoint in a folder. */
  isLocal?: boolean;
  /** Its pods prefer the second node, which can be lost. */
  isOnSecondNode?: boolean;
  /** `onStoreLoss: reload`. */
  reloads?: boolean;
  trigger?: 'continuous' | 'processingTime';
}

export const VERSIONED = { keepVersions: 4, onlyChanged: true };

/** The writers of a round: sources into both sinks, and every kind of work. The seed picks among alike ones. */
export function plansOf(seed: number): Plan[] {
  const inTurn = <const T>(...choices: T[]) => choices[seed % choices.length];
  return [
    { input: 'csv', store: 'cluster', work: 'changes', model: inTurn('hash', 'string') },
    { input: 'csv', store: 'hbase', work: 'events', scales: true, trigger: 'continuous', isOnSecondNode: true },
    { input: 's3', store: 'sentinel', work: 'events', scales: true, filtered: true },
    { input: 'hdfs', store: 'hbase', work: 'changes' },
    { input: 'kafka', store: 'cluster', work: 'changes', scales: true, trigger: 'continuous', isOnSecondNode: true },
    { input: 'kafkaAvro', store: 'hbase', work: 'changes', scales: true, filtered: true },
    { input: 'redisStream', store: 'sentinel', work: 'changes', trigger: 'continuous', reloads: true },
    { input: 'redisStream', store: 'hbase', work: 'events' },
    { input: 'kafka', store: 'cluster', work: 'totals', isOnSecondNode: true },
    { input: 'csv', store: 'hbase', work: 'totals' },
    { input: inTurn('mysql', 'postgres'), store: 'cluster', work: 'changes', mode: 'overwrite' },
    { input: 'parquet', store: 'cluster', work: 'members', model: inTurn('zset', 'zset', 'set'), mode: 'overwrite' },
    { input: 'csv', store: 'sentinel', work: 'changes', mode: 'overwrite', isVersioned: true, isOnSecondNode: true },
    { input: inTurn('parquet', 'delta', 'iceberg'), store: 'cluster', work: 'events', mode: 'append', scales: true },
    { input: 'csv', store: 'sentinel', work: 'events', isLocal: true },
  ];
}

export const nameOf = ({ input, store, work, mode, isLocal }: Plan) =>
  [input.toLowerCase(), store, mode ?? work, ...(isLocal ? ['local'] : [])].join('-');

const SCHEMA = 'seq bigint, amount int, `group` string';

/** What a view adds to its input. `changes` has no schema, so that text which is stored as written is covered too. */
export function shapeOf({ work, filtered }: Rules): object {
  if (work === 'totals') {
    return {
      schema: SCHEMA,
      sql: 'select "group", count(*) as seen, sum(amount) as total from source group by "group"',
    };
  }
  const schema = work === 'events' ? SCHEMA : undefined;
  return { schema, sql: filtered ? `select * from source where amount <> '${UNWANTED}'` : undefined };
}

/** What a writer adds to its store and view. */
export function behaviourOf(plan: Plan): object {
  const { work, mode, isVersioned, trigger = 'processingTime' } = plan;
  return {
    badRows: { action: 'skip' },
    // The pace keeps a run going for long enough to be hit.
    ...(mode ? { mode, maxRowsPerSecond: 1500 } : { trigger: { mode: trigger, interval: '500ms' } }),
    ...(work === 'changes' && { rowKind: { column: 'op', delete: 'key' } }),
    ...(isVersioned && { overwrite: VERSIONED }),
    ...(work === 'totals' && { outputMode: 'update' }),
    ...(plan.reloads && { onStoreLoss: 'reload' }),
    ...(plan.isOnSecondNode && { pod: ON_SECOND_NODE }),
  };
}
