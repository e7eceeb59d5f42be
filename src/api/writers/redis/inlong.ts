import { z } from 'zod';
import { choice, type CrdHints, flag, integer, object, parsedText, type Rule, text, withRules } from '../../fields.ts';
import { parseAddresses } from '../../redis-addresses.ts';
import { COUNTER_REFUSAL } from './models.ts';

const FLINK_UNITS: [RegExp, number][] = [
  [/^(ns|nanos?|nanoseconds?)$/, 1e-6],
  [/^(µs|micros?|microseconds?)$/, 1e-3],
  [/^(|ms|millis?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

/** Whole milliseconds, rounded up, from Flink's syntax, in which a bare number is milliseconds. */
export function parseFlinkDuration(value: string | number): number {
  const match = /^(\d+)\s*(\D*)$/.exec(String(value).trim().toLowerCase());
  const scale = match && FLINK_UNITS.find(([pattern]) => pattern.test(match[2]))?.[1];
  const milliseconds = scale ? Math.ceil(Number(match[1]) * scale) : NaN;
  if (!(milliseconds < 1e15)) throw new Error('must be a whole number and a unit: ms (the default), s, min, h or d');
  return milliseconds;
}

function flinkDuration(): z.ZodType<string, string | number> {
  return z
    .union([z.string().max(64), z.number()], { error: 'must be a duration such as 10s' })
    .transform(String)
    .pipe(parsedText(parseFlinkDuration, 64))
    .meta({ untyped: true } satisfies CrdHints);
}

/** One character, which Flink SQL may spell as `\t` or `\u0001`. */
export function parseDelimiter(value: string): string {
  const named: Record<string, string> = { '\\t': '\t', '\\n': '\n', '\\r': '\r', '\\\\': '\\' };
  const code = /^\\u([0-9a-f]{4})$/i.exec(value)?.[1];
  const character = code
    ? String.fromCharCode(parseInt(code, 16))
    : value[0] === '\\'
      ? (named[value] ?? value)
      : value;
  if (!/^[^\ud800-\udfff]$/.test(character)) throw new Error('must be one character, or an escape such as \\t');
  return character;
}

function character(): z.ZodString {
  return text(1).regex(/^[ -~]$/, 'must be one ASCII character');
}

/** The schema mapping modes that each data type takes. */
const MAPPING_MODES = {
  PLAIN: ['STATIC_PREFIX_MATCH'],
  HASH: ['STATIC_PREFIX_MATCH', 'STATIC_KV_PAIR', 'DYNAMIC'],
  BITMAP: ['STATIC_KV_PAIR'],
  SET: ['STATIC_PREFIX_MATCH'],
  LIST: ['STATIC_PREFIX_MATCH'],
};

const HINT = 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.';
const LOOKUP_ONLY = "No effect: it is for InLong's lookup source.";
const READING_ONLY = 'No effect: it is for reading this format.';
const METRICS_ONLY = "No effect: it is for InLong's own metrics.";

const connectionOptions = {
  connector: z.enum(['redis-inlong']).describe('No effect.'),
  'redis-mode': z.enum(['standalone', 'cluster', 'sentinel']).describe('Default: `standalone`.'),
  host: text(253).describe('The server, in `standalone` mode.'),
  port: integer(1, 65_535).describe('Default: 6379.'),
  'cluster-nodes': parsedText(parseAddresses, 8192).describe('`host:port,...`, in `cluster` mode.'),
  'master.name': text(255).describe("The primary's name, in `sentinel` mode."),
  'sentinels.info': parsedText(parseAddresses, 8192).describe('`host:port,...` of the sentinels, in `sentinel` mode.'),
  password: text().describe('The password of the data nodes. Anyone who can read the writer can read it.'),
  'cluster.password': text().describe('Another name for `password`.'),
  'sentinels.password': text().describe('Another name for `password`. It is not sent to the sentinels.'),
  database: integer().describe('Default: 0. Ignored in `cluster` mode.'),
  timeout: integer().describe('As `options.timeout`.'),
  soTimeout: integer().describe('Milliseconds that the server may stay silent. Default: `timeout`.'),
};

const writingOptions = {
  'data-type': choice(
    ['PLAIN', 'HASH', 'BITMAP', 'SET', 'LIST'],
    [
      COUNTER_REFUSAL,
      [/^(z|sorted.?)set$/i, 'InLong has no sorted set; use options.model: zset in place of inlong'],
      [/^json$/i, 'InLong has no JSON type; use PLAIN with format: json, or options.model: json in place of inlong'],
    ],
  ).describe('Default: `PLAIN`.'),
  'schema-mapping-mode': z
    .enum(['STATIC_PREFIX_MATCH', 'STATIC_KV_PAIR', 'DYNAMIC'])
    .describe('How columns become fields and values. Default: `STATIC_PREFIX_MATCH`.'),
  format: z.enum(['csv', 'json']).describe('How the value columns become one value, under `STATIC_PREFIX_MATCH`.'),
  'list.end': z.enum(['head', 'tail']).describe('Where a `LIST` grows. Default: `tail`.'),
  'expire-time': flinkDuration().describe('How long a key lives after each write, such as `12h`. Default: for ever.'),
  'ignore.delete': flag().describe('Drops deletes and the old halves of updates. Default: false.'),
  'sink.max-retries': integer().describe('Retries in a row after which the run fails. Default: no limit.'),
};

const formatOptions = {
  'csv.field-delimiter': parsedText(parseDelimiter, 6).describe('Default: `,`.'),
  'csv.quote-character': character().describe('Default: `"`.'),
  'csv.disable-quote-character': flag().describe('Never quotes. Default: false.'),
  'csv.array-element-delimiter': text(1).describe('Joins the elements of an array or struct. Default: `;`.'),
  'csv.escape-character': character().describe('Is doubled inside quotes. Default: none.'),
  'csv.null-literal': z.string().max(255).describe('Stands for null. Default: nothing.'),
  'csv.write-bigdecimal-in-scientific-notation': flag().describe('Writes 100.00 as `1E+2`. Default: true.'),
  'json.timestamp-format.standard': z.enum(['SQL', 'ISO-8601']).describe('`ISO-8601` puts `T` before the time.'),
  'json.encode.decimal-as-plain-number': flag().describe('Writes 100.00 as `100`, not as `1E+2`. Default: false.'),
  'json.encode.ignore-null-fields': flag().describe('Leaves null fields out. Default: false.'),
  'json.map-null-key.mode': z.enum(['FAIL', 'DROP', 'LITERAL']).describe('No effect: a map has no null key here.'),
  'json.map-null-key.literal': z.string().max(255).describe('No effect: a map has no null key here.'),
};

export const FORMAT_DEFAULTS = {
  'csv.field-delimiter': ',',
  'csv.quote-character': '"',
  'csv.disable-quote-character': false,
  'csv.array-element-delimiter': ';',
  'csv.escape-character': undefined,
  'csv.null-literal': '',
  'csv.write-bigdecimal-in-scientific-notation': true,
  'json.timestamp-format.standard': 'SQL',
  'json.encode.decimal-as-plain-number': false,
  'json.encode.ignore-null-fields': false,
};

const idleOptions = {
  maxTotal: integer(-1).describe(HINT),
  maxIdle: integer(-1).describe(HINT),
  minIdle: integer().describe(HINT),
  'sink.batch-size': integer().describe(HINT),
  'sink.flush-interval': flinkDuration().describe(HINT),
  'sink.max-connections': integer().describe(HINT),
  'sink.max-idle-connections': integer().describe(HINT),
  'sink.max-wait-time': flinkDuration().describe(HINT),
  'sink.max-cache-time': flinkDuration().describe(HINT),
  command: text(64).describe(LOOKUP_ONLY),
  'additional.key': text().describe(LOOKUP_ONLY),
  'key.ttl': integer(-1).describe(LOOKUP_ONLY),
  'lookup.cache.max-rows': integer(-1, Number.MAX_SAFE_INTEGER).describe(LOOKUP_ONLY),
  'lookup.cache.ttl': flinkDuration().describe(LOOKUP_ONLY),
  'lookup.max-retries': integer().describe(LOOKUP_ONLY),
  'lookup.async': flag().describe(LOOKUP_ONLY),
  'csv.allow-comments': flag().describe(READING_ONLY),
  'csv.ignore-parse-errors': flag().describe(READING_ONLY),
  'json.fail-on-missing-field': flag().describe(READING_ONLY),
  'json.ignore-parse-errors': flag().describe(READING_ONLY),
  'inlong.metric.labels': text().describe(METRICS_ONLY),
  'metrics.audit.proxy.hosts': text(8192).describe(METRICS_ONLY),
  'metrics.audit.key': text().describe(METRICS_ONLY),
};

const fields = object({ ...connectionOptions, ...writingOptions, ...formatOptions, ...idleOptions }).partial();
export type InlongOptions = z.output<typeof fields>;

/** Whether the value columns go through `format`. A SET or LIST may do without one. */
export function isFormatted(options: InlongOptions): boolean {
  return options.format !== undefined && mappingModeOf(options) === 'STATIC_PREFIX_MATCH';
}

export function dataTypeOf(options: InlongOptions): keyof typeof MAPPING_MODES {
  return options['data-type'] ?? 'PLAIN';
}

export function mappingModeOf(options: InlongOptions): NonNullable<InlongOptions['schema-mapping-mode']> {
  return options['schema-mapping-mode'] ?? 'STATIC_PREFIX_MATCH';
}

/** The format options that are set to other than their defaults, by name. */
export function formatOptionsOf(options: InlongOptions): [string, unknown][] {
  return Object.entries(FORMAT_DEFAULTS)
    .map(([name, byDefault]): [string, unknown] => [name, options[name as keyof InlongOptions] ?? byDefault])
    .filter(([name, value]) => value !== FORMAT_DEFAULTS[name as keyof typeof FORMAT_DEFAULTS]);
}

const DATA_TYPE = "(has(self.data__dash__type) ? self.data__dash__type : 'PLAIN')";
const MAPPING_MODE =
  "(has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : 'STATIC_PREFIX_MATCH')";

const pairRules = Object.entries(MAPPING_MODES)
  .filter(([type]) => type !== 'HASH')
  .map(([type, [mode]]): Rule<InlongOptions> => ({
    message: `data-type ${type} needs schema-mapping-mode ${mode}; the valid pairs are ${Object.entries(MAPPING_MODES)
      .map(([name, modes]) => `${name} with ${modes.join(' or ')}`)
      .join(', ')}`,
    holds: (options) => dataTypeOf(options) !== type || mappingModeOf(options) === mode,
    cel: `${DATA_TYPE} != '${type}' || ${MAPPING_MODE} == '${mode}'`,
    path: ['schema-mapping-mode'],
  }));

const rules: Rule<InlongOptions>[] = [
  ...pairRules,
  {
    message: 'PLAIN and HASH with STATIC_PREFIX_MATCH need a format: csv or json',
    holds: (options) =>
      options.format !== undefined ||
      mappingModeOf(options) !== 'STATIC_PREFIX_MATCH' ||
      !['PLAIN', 'HASH'].includes(dataTypeOf(options)),
    cel: `has(self.format) || ${MAPPING_MODE} != 'STATIC_PREFIX_MATCH' || !(${DATA_TYPE} in ['PLAIN', 'HASH'])`,
    path: ['format'],
  },
  {
    message: 'list.end is only for data-type LIST',
    holds: (options) => options['list.end'] === undefined || dataTypeOf(options) === 'LIST',
    cel: `!has(self.list__dot__end) || ${DATA_TYPE} == 'LIST'`,
    path: ['list.end'],
  },
  ...(['csv', 'json'] as const).map((format): Rule<InlongOptions> => ({
    message: `the ${format}.* options need format ${format}`,
    holds: (options) =>
      options.format === format || !Object.keys(options).some((name) => name.startsWith(`${format}.`)),
    path: ['format'],
  })),
  {
    message: 'csv.quote-character cannot be given with csv.disable-quote-character',
    holds: (options) => !options['csv.disable-quote-character'] || options['csv.quote-character'] === undefined,
  },
];

export const inlongOptions = withRules(fields.meta({ keepUnknown: true } satisfies CrdHints), rules);
