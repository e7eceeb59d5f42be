import { z } from 'zod';
import { type CrdHints, integer, object, text, withRules } from './fields.ts';
import { checkpointLocation, writerFields, writerRules } from './writer-fields.ts';
import type { WriterTraits } from './writer-traits.ts';

const connection = object({
  'hbase.zookeeper.quorum': text().describe('ZooKeeper hosts, separated by commas.'),
  'hbase.zookeeper.property.clientPort': integer(1, 65_535).describe('Default: 2181.').optional(),
  'zookeeper.znode.parent': text().describe('Default: `/hbase`.').optional(),
}).meta({ keepUnknown: true } satisfies CrdHints);

export const hbaseStreamWriterSpec = withRules(
  object({
    connection,
    table: text(512).describe('`namespace:name`, or a name in the default namespace.'),
    columnsMapping: z.record(z.string(), text()).describe('For each column to store, its `family:qualifier`.'),
    rowKey: object({
      from: text().describe('The columns of the key, separated by commas.').optional(),
      concatenator: z.string().max(64).describe('Joins them. Default: `&`.').optional(),
    })
      .describe('Default: generated UUIDs.')
      .optional(),
    options: object({ checkpointLocation })
      .meta({ keepUnknown: true } satisfies CrdHints)
      .optional(),
    ...writerFields,
  }),
  writerRules,
);
export type HBaseStreamWriterSpec = z.output<typeof hbaseStreamWriterSpec>;

export function hbaseStreamWriterTraits(spec: HBaseStreamWriterSpec): WriterTraits {
  return {
    pace: spec.trigger?.mode === 'once' ? 'once' : 'stream',
    overwrites: false,
    target: [spec.table],
    key: [spec.rowKey?.from ?? null, spec.rowKey?.concatenator ?? '&'],
    storedForm: { columnsMapping: spec.columnsMapping },
  };
}
