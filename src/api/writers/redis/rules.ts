import { celKey, type Rule } from '../../fields.ts';
import { encodingsOf } from '../encodings.ts';
import type { RedisWriterSpec } from './fields.ts';
import { isFormatted } from './inlong.ts';
import { COLUMN_OPTIONS } from './models.ts';
import { keyPartsOf, storesJson } from './settings.ts';

/** A test of a spec, for both zod and the API server. */
interface SpecPredicate {
  holds(spec: RedisWriterSpec): boolean;
  cel: string;
}

/** A setting is named `host`, or `inlong/host` inside a group, since the groups' own keys hold dots. */
function valueOf(spec: RedisWriterSpec, setting: string): unknown {
  return setting.split('/').reduce<unknown>((parent, key) => (parent as Record<string, unknown>)?.[key], spec);
}

function celPath(setting: string): string {
  return `self.${celKey(setting).replace('/', '.')}`;
}

function given(setting: string): SpecPredicate {
  const [group, key] = setting.split('/');
  return {
    holds: (spec) => valueOf(spec, setting) !== undefined,
    cel: key ? `(has(self.${group}) && has(${celPath(setting)}))` : `has(self.${group})`,
  };
}

function is(setting: string, value: string): SpecPredicate {
  return {
    holds: (spec) => valueOf(spec, setting) === value,
    cel: `(${given(setting).cel} && ${celPath(setting)} == '${value}')`,
  };
}

function not(test: SpecPredicate): SpecPredicate {
  return { holds: (spec) => !test.holds(spec), cel: `!(${test.cel})` };
}

function anyOf(...tests: SpecPredicate[]): SpecPredicate {
  return {
    holds: (spec) => tests.some((test) => test.holds(spec)),
    cel: `(${tests.map((test) => test.cel).join(' || ')})`,
  };
}

function needs(condition: SpecPredicate, ...alternatives: SpecPredicate[]): SpecPredicate {
  return anyOf(not(condition), ...alternatives);
}

function rule(setting: string, message: string, test: SpecPredicate): Rule<RedisWriterSpec> {
  return { message, path: setting.split('/'), ...test };
}

function nameOf(setting: string): string {
  return setting.replace('/', '.');
}

function onlyOneOf(...settings: string[]): Rule<RedisWriterSpec> {
  return {
    message: `give only one of ${settings.map(nameOf).join(', ')}`,
    holds: (spec) => settings.filter((setting) => given(setting).holds(spec)).length <= 1,
    cel: `${settings.map((setting) => `(${given(setting).cel} ? 1 : 0)`).join(' + ')} <= 1`,
  };
}

const SERVER_SETTINGS = ['host', 'sentinel', 'inlong/host', 'inlong/cluster-nodes', 'inlong/sentinels.info'];
const NOT_WITH_INLONG = [
  'dbTable',
  'overwrite',
  'sparkReaders',
  ...['model', ...COLUMN_OPTIONS, 'scan.count'].map((option) => `options/${option}`),
];

const inlong = given('inlong');
const overwrites = is('mode', 'overwrite');
const sentinelMode = is('inlong/redis-mode', 'sentinel');
const clusterMode = is('inlong/redis-mode', 'cluster');

const serverRules = [
  rule('host', 'a server is required: host, sentinel, or one under inlong', anyOf(...SERVER_SETTINGS.map(given))),
  onlyOneOf(...SERVER_SETTINGS),
  rule('port', 'port goes with host', needs(given('port'), given('host'), given('inlong/host'))),
  rule(
    'inlong/redis-mode',
    'redis-mode cluster needs cluster-nodes',
    needs(clusterMode, given('inlong/cluster-nodes'), given('host')),
  ),
  rule(
    'inlong/cluster-nodes',
    'cluster-nodes needs redis-mode cluster',
    needs(given('inlong/cluster-nodes'), clusterMode),
  ),
  ...['inlong/master.name', 'inlong/sentinels.info'].flatMap((setting) => [
    rule(
      setting,
      `redis-mode sentinel needs ${nameOf(setting)}`,
      needs(sentinelMode, given(setting), given('sentinel')),
    ),
    rule(setting, `${nameOf(setting)} needs redis-mode sentinel`, needs(given(setting), sentinelMode)),
  ]),
];

const proxy = is('topology', 'proxy');

const topologyRules = [
  rule(
    'topology',
    'a server that Sentinel names is standalone',
    needs(anyOf(proxy, is('topology', 'cluster')), not(anyOf(given('sentinel'), sentinelMode))),
  ),
  rule(
    'topology',
    'redis-mode cluster needs topology auto or cluster',
    needs(anyOf(proxy, is('topology', 'standalone')), not(clusterMode)),
  ),
  rule(
    'mode',
    'mode overwrite cannot be given with topology proxy, which cannot list keys',
    needs(overwrites, not(proxy)),
  ),
];

const givenTwiceRules: Rule<RedisWriterSpec>[] = [
  onlyOneOf('port', 'inlong/port'),
  onlyOneOf('sentinel', 'inlong/master.name'),
  onlyOneOf('dbNum', 'inlong/database'),
  onlyOneOf('authUser', 'options/user'),
  onlyOneOf('options/timeout', 'inlong/timeout'),
  onlyOneOf(
    'authPassword',
    'authPasswordFrom',
    'inlong/password',
    'inlong/cluster.password',
    'inlong/sentinels.password',
  ),
  // The API server cannot see a setting that may have either of two types.
  { ...onlyOneOf('options/ttl', 'inlong/expire-time'), cel: undefined },
  { message: 'tls cannot be given with options.ssl false', holds: (spec) => !spec.tls || spec.options?.ssl !== false },
];

const formRules: Rule<RedisWriterSpec>[] = [
  {
    message: "cannot be given with InLong's csv and json formats, which would store the bytes as Base64",
    path: ['encodings'],
    holds: (spec) => !spec.inlong || !isFormatted(spec.inlong) || encodingsOf(spec.encodings) === undefined,
  },
  rule(
    'sparkReaders',
    'sparkReaders needs options.model hash or binary',
    needs(
      given('sparkReaders'),
      not(given('options/model')),
      is('options/model', 'hash'),
      is('options/model', 'binary'),
    ),
  ),
  rule('dbTable', 'dbTable is required without inlong', anyOf(inlong, given('dbTable'))),
  ...NOT_WITH_INLONG.map((setting) =>
    rule(setting, `${nameOf(setting)} cannot be given with inlong`, needs(inlong, not(given(setting)))),
  ),
  {
    message: 'options.filter.keys.by.type cannot be given with inlong',
    holds: (spec) => !spec.inlong || spec.options?.['filter.keys.by.type'] === undefined,
  },
  rule(
    'rowKind',
    'rowKind needs options.key.column: a generated key cannot be updated or deleted',
    needs(given('rowKind'), inlong, given('options/key.column')),
  ),
];

const isZset = is('options/model', 'zset');
const hasMembers = anyOf(is('options/model', 'set'), isZset);

const modelRules: Rule<RedisWriterSpec>[] = [
  ...['options/key.column', 'options/value.column'].map((setting) =>
    rule(setting, `the models set and zset need ${nameOf(setting)}`, needs(hasMembers, given(setting))),
  ),
  rule(
    'options/value.column',
    'options.value.column needs the model string, set or zset',
    needs(given('options/value.column'), hasMembers, is('options/model', 'string'), inlong),
  ),
  rule(
    'options/score.column',
    'the model zset needs options.score.column',
    needs(isZset, given('options/score.column')),
  ),
  rule(
    'options/score.column',
    'options.score.column needs the model zset',
    needs(given('options/score.column'), isZset, inlong),
  ),
  {
    message: 'cannot be given where a row is stored as JSON, which holds no bytes; name a value.column, or use a hash',
    path: ['encodings'],
    holds: (spec: RedisWriterSpec): boolean => !storesJson(spec) || encodingsOf(spec.encodings) === undefined,
  },
  {
    message: 'the models string, set and zset store only options.value.column, so only it and the key can be encoded',
    path: ['encodings'],
    holds({ options, encodings = {} }: RedisWriterSpec): boolean {
      const { 'value.column': value, 'key.column': key } = options ?? {};
      const used = [value, key, ...(keyPartsOf(key) ?? [])];
      return value === undefined || Object.keys(encodings).every((name) => used.includes(name));
    },
  },
  onlyOneOf('options/ttl.column', 'options/expireAt.column'),
  rule(
    'onExisting',
    'onExisting replace would leave one member in each set; mode overwrite replaces whole sets',
    needs(hasMembers, overwrites, not(is('onExisting', 'replace'))),
  ),
];

const modeRules = [
  rule(
    'mode',
    'mode is required without a trigger or inlong: append or overwrite',
    anyOf(given('mode'), given('trigger'), inlong),
  ),
  rule('mode', 'mode overwrite cannot be given with inlong, which has no table', needs(overwrites, not(inlong))),
  rule(
    'mode',
    'mode overwrite cannot have a trigger; repeat it with schedule',
    needs(overwrites, not(given('trigger'))),
  ),
  rule(
    'workers',
    'mode overwrite has one worker',
    needs(overwrites, {
      holds: (spec) => (spec.workers ?? 1) <= 1,
      cel: '!has(self.workers) || int(self.workers) <= 1',
    }),
  ),
  rule('overwrite', 'overwrite needs mode overwrite', needs(given('overwrite'), overwrites, inlong)),
  rule(
    'onExisting',
    'mode overwrite replaces rows; it cannot merge',
    needs(overwrites, not(is('onExisting', 'merge'))),
  ),
];

const isList = is('inlong/data-type', 'LIST');

const storeStateRules: Rule<RedisWriterSpec>[] = [
  rule(
    'overwrite/rollback',
    'overwrite.rollback needs overwrite.keepVersions',
    needs(given('overwrite/rollback'), given('overwrite/keepVersions')),
  ),
  {
    message: 'needs overwrite.keepVersions, since it compares with the last version',
    path: ['overwrite', 'onlyChanged'],
    holds: ({ overwrite }) => !overwrite?.onlyChanged || overwrite.keepVersions !== undefined,
  },
  rule(
    'onStoreLoss',
    'onStoreLoss reload needs a trigger: without one, each run loads all its input',
    needs(is('onStoreLoss', 'reload'), given('trigger')),
  ),
  {
    message: 'reload cannot be given for lists, which their readers drain',
    path: ['onStoreLoss'],
    holds: (spec) => spec.onStoreLoss !== 'reload' || !isList.holds(spec),
  },
  {
    message: 'reload needs one worker under trigger.mode once, since a worker that has finished cannot load again',
    path: ['onStoreLoss'],
    holds: ({ onStoreLoss, trigger, workers = 1 }) =>
      onStoreLoss !== 'reload' || trigger?.mode !== 'once' || workers === 1,
  },
  {
    message: 'cannot be given for lists, which their readers drain',
    path: ['verify'],
    holds: (spec) => !spec.verify || !isList.holds(spec),
  },
];

export const redisWriterRules = [
  ...serverRules,
  ...topologyRules,
  ...givenTwiceRules,
  ...formRules,
  ...modelRules,
  ...modeRules,
  ...storeStateRules,
];
