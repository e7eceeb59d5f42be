import { z } from 'zod';
import { celKey, type CrdHints, flag, integer, object, parsedText, type Rule, text, withRules } from '../../fields.ts';
import { AUTHENTICATION_KEYS, hbaseConnection, kerberos } from './connection.ts';
import { parseColumnName, parseFamily, parseKeyColumns, parseTableName } from './names.ts';
import { parseDuration } from '../../duration.ts';
import { encodingsOf } from '../encodings.ts';
import { checkpointLocation, writerFields, writerRules } from '../fields.ts';
import type { WriterTraits } from '../traits.ts';

export const DEFAULT_CONCATENATOR = '&';

/** In milliseconds. */
export function parseTtl(text: string): number {
  const milliseconds = Math.round(parseDuration(text));
  if (milliseconds >= 1 && Number.isSafeInteger(milliseconds)) return milliseconds;
  throw new Error('must be from a millisecond to 280,000 years; leave it out for cells that never expire');
}

const columnsMapping = withRules(z.record(z.string(), parsedText(parseColumnName)), [
  {
    message: 'must not map two columns to the same target',
    holds: (mapping): boolean => {
      const targets = Object.values(mapping).map((target) => target.trim().replace(/\s*:\s*/, ':'));
      return new Set(targets).size === targets.length;
    },
  },
]);

const options = object({
  numPartitions: integer(1, 4096).describe('The most calls in flight. Default: 16.').optional(),
  batchSize: integer(1).describe('The most rows in a call; fewer where the server asks. Default: 1600.').optional(),
  checkpointLocation,
}).meta({ keepUnknown: true } satisfies CrdHints);

const waittimeMS = (): z.ZodType<number, number | string> =>
  integer(1).describe('Ends the run cleanly after this many milliseconds. Default: never.');

const fields = object({
  connection: hbaseConnection.describe("How to reach HBase, under its own client's setting names."),
  kerberos: kerberos.describe('Turns Kerberos on, and says how to log in.').optional(),
  table: parsedText(parseTableName, 512).describe('`namespace:name`, or a name in the default namespace.'),
  createTable: flag()
    .describe('Creates a missing table and its namespace, with the mapped families. Default: false.')
    .optional(),
  columnsMapping: columnsMapping.describe('For each column to store, its `family:qualifier`.').optional(),
  mapColumns: z
    .record(z.string(), parsedText(parseFamily))
    .describe('For each map to store, the family in which each of its keys is a qualifier.')
    .optional(),
  rowKey: object({
    from: parsedText(parseKeyColumns)
      .describe('The columns of the key, separated by commas. Default: generated UUIDs.')
      .optional(),
    concatenator: z.string().max(64).describe('Joins them. Default: `&`.').optional(),
  })
    .describe('How the row key is made.')
    .optional(),
  nulls: z
    .enum(['skip', 'delete'])
    .describe('Whether a null or empty value leaves the stored cell as it is (the default) or deletes it.')
    .optional(),
  timestampColumn: text(255)
    .describe("The column that gives the cells' timestamp: a `timestamp`, or milliseconds since 1970.")
    .optional(),
  ttl: parsedText(parseTtl, 128)
    .describe("How long cells live after their timestamp, such as `7 days`. Default: as long as their family's TTL.")
    .optional(),
  ttlColumn: text(255)
    .describe("The column that gives the TTL of a row's cells, in seconds. A null falls back on `ttl`.")
    .optional(),
  options: options.describe('Tuning, and the name of the checkpoint.').optional(),
  'test.waittimeMS': waittimeMS().optional(),
  test: object({ waittimeMS: waittimeMS() }).describe('The nested spelling of `test.waittimeMS`.').optional(),
  ...writerFields,
});
type Fields = z.output<typeof fields>;

const HAS_GATEWAY = `has(self.connection.${celKey('rest.url')})`;

function authenticationIs(method: string): { holds(spec: Fields): boolean; cel: string } {
  const paths = AUTHENTICATION_KEYS.map((key) => `self.connection.${celKey(key)}`);
  return {
    holds: (spec) => AUTHENTICATION_KEYS.some((key) => spec.connection[key] === method),
    cel: paths.map((path) => `(has(${path}) && ${path} == '${method}')`).join(' || '),
  };
}

const listed = (names: string | undefined): string[] => names?.split(',').map((name) => name.trim()) ?? [];

const storedColumnsOf = (spec: Fields): string[] => Object.keys({ ...spec.columnsMapping, ...spec.mapColumns });

function mapSharesFamily({ columnsMapping = {}, mapColumns = {} }: Fields): boolean {
  const targets = [...Object.values(columnsMapping), ...Object.values(mapColumns)];
  const families = targets.map((target) => target.split(':')[0].trim());
  return Object.values(mapColumns).some((name) => families.filter((family) => family === name.trim()).length > 1);
}

const rules: Rule<Fields>[] = [
  {
    message: 'columnsMapping must map at least one column, unless mapColumns does',
    holds: (spec) => storedColumnsOf(spec).length > 0,
    cel: '(has(self.columnsMapping) && size(self.columnsMapping) > 0) || (has(self.mapColumns) && size(self.mapColumns) > 0)',
  },
  {
    message: 'must name only columns of columnsMapping, mapColumns or rowKey.from, spelt as they are there',
    path: ['encodings'],
    holds: (spec) =>
      Object.keys(spec.encodings ?? {}).every((name) =>
        [...storedColumnsOf(spec), ...listed(spec.rowKey?.from)].includes(name),
      ),
  },
  {
    message: 'with nulls: delete, each map needs a family of its own, since a null map deletes all of it',
    path: ['mapColumns'],
    holds: (spec) => spec.nulls !== 'delete' || !mapSharesFamily(spec),
  },
  {
    message: 'the REST gateway cannot give cells a TTL; use native RPC, or a TTL on the column family',
    holds: (spec) => !spec.connection['rest.url'] || (spec.ttl === undefined && spec.ttlColumn === undefined),
    cel: `!${HAS_GATEWAY} || !(has(self.ttl) || has(self.ttlColumn))`,
  },
  {
    message: 'give only one of test.waittimeMS and test: {waittimeMS}',
    holds: (spec) => spec.test === undefined || spec['test.waittimeMS'] === undefined,
    cel: `!has(self.test) || !has(self.${celKey('test.waittimeMS')})`,
  },
  {
    message: 'rowKind needs rowKey.from, since a generated key names no earlier row',
    holds: (spec) => !spec.rowKind || spec.rowKey?.from !== undefined,
    cel: '!has(self.rowKind) || (has(self.rowKey) && has(self.rowKey.from))',
  },
  {
    message: 'kerberos contradicts the simple authentication that connection asks for',
    holds: (spec) => !spec.kerberos || !authenticationIs('simple').holds(spec),
    cel: `!has(self.kerberos) || !(${authenticationIs('simple').cel})`,
  },
  {
    message: 'Kerberos does not work with rest.url; use native RPC (hbase.zookeeper.quorum or hbase-site.xml)',
    holds: (spec) => !spec.connection['rest.url'] || !(spec.kerberos ?? authenticationIs('kerberos').holds(spec)),
    cel: `!${HAS_GATEWAY} || !(has(self.kerberos) || ${authenticationIs('kerberos').cel})`,
  },
  {
    message: 'tls needs a rest.url that starts with https://',
    holds: (spec) => !spec.tls || (spec.connection['rest.url']?.startsWith('https://') ?? true),
    cel: `!has(self.tls) || !${HAS_GATEWAY} || self.connection.${celKey('rest.url')}.startsWith('https://')`,
  },
  {
    message: 'with rest.url, timestampColumn cannot be combined with rowKind.delete: key; use native RPC',
    holds: (spec) => !(spec.connection['rest.url'] && spec.timestampColumn && spec.rowKind?.delete === 'key'),
    cel: `!(${HAS_GATEWAY} && has(self.timestampColumn) && has(self.rowKind) && has(self.rowKind.delete) && self.rowKind.delete == 'key')`,
  },
];

export const hbaseStreamWriterSpec = withRules(fields, [...writerRules, ...rules]);
export type HBaseStreamWriterSpec = z.output<typeof hbaseStreamWriterSpec>;

/** The one setting that says which cluster is meant. */
function addressOf({ connection }: HBaseStreamWriterSpec): unknown {
  return (
    connection['rest.url'] ??
    connection['hbase-site.xml'] ??
    connection['hbase.client.bootstrap.servers'] ?? [
      connection['hbase.zookeeper.quorum'],
      connection['hbase.zookeeper.property.clientPort'] ?? 2181,
      connection['zookeeper.znode.parent'] ?? '/hbase',
    ]
  );
}

/** Apart from `addressOf`, so that stored hashes stay the same. */
function otherAddressesOf({ connection }: HBaseStreamWriterSpec): unknown {
  const given = [
    connection['hbase.client.zookeeper.quorum'],
    connection['hbase.client.zookeeper.property.clientPort'],
    connection['hbase.masters'],
  ];
  return given.some((value) => value !== undefined) ? given : undefined;
}

export function hbaseStreamWriterTraits(spec: HBaseStreamWriterSpec): WriterTraits {
  const keyColumns = spec.rowKey?.from === undefined ? [] : parseKeyColumns(spec.rowKey.from);
  const keyEncodings = encodingsOf(spec.encodings, keyColumns);
  return {
    runMode: spec.trigger?.mode === 'once' ? 'once' : 'stream',
    overwrites: false,
    runForMs: spec['test.waittimeMS'] ?? spec.test?.waittimeMS,
    target: [parseTableName(spec.table).full],
    key: [
      keyColumns,
      keyColumns.length > 1 ? (spec.rowKey?.concatenator ?? DEFAULT_CONCATENATOR) : null,
      ...(keyEncodings ? [keyEncodings] : []),
    ],
    storedForm: {
      address: addressOf(spec),
      otherAddresses: otherAddressesOf(spec),
      columnsMapping: spec.columnsMapping,
      nulls: spec.nulls === 'delete' ? spec.nulls : undefined,
      timestampColumn: spec.timestampColumn,
      mapColumns: Object.keys(spec.mapColumns ?? {}).length > 0 ? spec.mapColumns : undefined,
      encodings: encodingsOf(spec.encodings),
      ttl: spec.ttl === undefined ? undefined : parseTtl(spec.ttl),
      ttlColumn: spec.ttlColumn,
    },
  };
}
