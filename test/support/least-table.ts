import { statSync } from 'node:fs';
import { join } from 'node:path';
import { container, record } from '../unit/avro/support.ts';
import { writeFiles } from './folders.ts';

export type TableFormat = 'delta' | 'iceberg';

const MANIFEST_ENTRY = record({
  status: 'int',
  data_file: record(
    {
      file_path: 'string',
      file_format: 'string',
      partition: record({}, 'Partition'),
      record_count: 'long',
      file_size_in_bytes: 'long',
    },
    'File',
  ),
});

/**
 * Writes the least metadata that makes a table of Parquet files in `folder`. `types` has each column's type, and
 * `rowCounts` each file's rows. What real writers put into a table is tested elsewhere.
 */
export function writeLeastTable(
  format: TableFormat,
  folder: string,
  types: Record<string, string>,
  rowCounts: Record<string, number>,
): void {
  const fields = Object.entries(types).map(([name, type], at) => ({ id: at + 1, name, type }));
  const files = Object.entries(rowCounts).map(([path, rows]) => ({
    path,
    rows,
    size: statSync(join(folder, path)).size,
  }));
  if (format === 'delta') {
    const schemaString = JSON.stringify({ type: 'struct', fields });
    const actions = [
      { protocol: { minReaderVersion: 1 } },
      { metaData: { format: { provider: 'parquet' }, partitionColumns: [], schemaString } },
      ...files.map(({ path, size }) => ({ add: { path, size } })),
    ];
    const log = actions.map((action) => `${JSON.stringify(action)}\n`).join('');
    return void writeFiles(folder, { [`_delta_log/${'0'.repeat(20)}.json`]: log });
  }
  const entries = files.map(({ path, rows, size }) => ({
    status: 1,
    data_file: {
      file_path: path,
      file_format: 'PARQUET',
      partition: {},
      record_count: BigInt(rows),
      file_size_in_bytes: BigInt(size),
    },
  }));
  const mapping = fields.map(({ id, name }) => ({ 'field-id': id, names: [name] }));
  const metadata = {
    'format-version': 1,
    location: '/table',
    schema: { fields },
    properties: { 'schema.name-mapping.default': JSON.stringify(mapping) },
    'current-snapshot-id': 1,
    snapshots: [{ 'snapshot-id': 1, manifests: ['metadata/manifest.avro'] }],
  };
  writeFiles(folder, {
    'metadata/manifest.avro': container(MANIFEST_ENTRY, entries),
    'metadata/v1.metadata.json': JSON.stringify(metadata),
  });
}
