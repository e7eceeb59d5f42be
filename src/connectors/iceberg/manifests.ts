// https://iceberg.apache.org/spec/#manifests
import { z } from 'zod';
import { readAvroFile } from '../../formats/avro/values.ts';
import { badInput } from '../../formats/limits.ts';
import type { TableFiles } from '../../tables/files.ts';
import { checked } from '../../tables/metadata.ts';
import { unsupported } from '../../tables/table.ts';
import type { Version } from './metadata.ts';
import type { PartitionValue } from './schema.ts';
import type { AvroField, AvroType } from '../../formats/avro/schema.ts';

export const CONTENT = { data: 0, positionDeletes: 1, equalityDeletes: 2 };
const STATUS = { existing: 0, added: 1, deleted: 2 };
/** The field id of `file_path` in a file of position deletes. */
const FILE_PATH_ID = 2_147_483_546;

const count = z.union([z.bigint(), z.number()]).transform(Number).pipe(z.number().nonnegative());
const bounds = z.array(z.object({ key: z.number(), value: z.instanceof(Buffer) })).nullish();

const manifestFile = z.object({
  manifest_path: z.string(),
  manifest_length: count.optional(),
  partition_spec_id: z.number().optional(),
  sequence_number: count.default(0),
});

const manifestEntry = z.object({
  status: z.literal(Object.values(STATUS)),
  sequence_number: count.nullish(),
  data_file: z.object({
    content: z.literal(Object.values(CONTENT)).default(CONTENT.data),
    file_path: z.string(),
    file_format: z.string(),
    partition: z.record(
      z.string(),
      z.custom<PartitionValue>((value) => typeof value !== 'object' || value === null || Buffer.isBuffer(value)),
    ),
    record_count: count,
    file_size_in_bytes: count,
    key_metadata: z.unknown().optional(),
    equality_ids: z.array(count).nullish(),
    referenced_data_file: z.string().nullish(),
    content_offset: count.nullish(),
    content_size_in_bytes: count.nullish(),
    lower_bounds: bounds,
    upper_bounds: bounds,
  }),
});
type Entry = z.output<typeof manifestEntry>['data_file'];

/** A data file or a delete file of a snapshot. */
export interface ContentFile {
  content: number;
  path: string;
  size: number;
  rowCount: number;
  sequence: number;
  specId: number;
  /** In the order of its spec's fields. */
  partition: PartitionValue[];
  equalityIds: number[];
  /** The one data file that these deletes are of, if that is known. */
  onlyFor: string | undefined;
  /** Set for a deletion vector. */
  range: { offset: number; length: number } | undefined;
}

function onlyDataFile({
  referenced_data_file: named,
  lower_bounds: lower,
  upper_bounds: upper,
}: Entry): string | undefined {
  const [first, last] = [lower, upper].map((all) => all?.find(({ key }) => key === FILE_PATH_ID)?.value.toString());
  return named ?? (first === last ? first : undefined);
}

function contentFile(file: Entry, sequence: number, specId: number, place: string): ContentFile {
  const { content, file_path: path, content_offset: offset, content_size_in_bytes: length } = file;
  const format = file.file_format.toUpperCase();
  const isVector = format === 'PUFFIN' && content === CONTENT.positionDeletes;
  if (format !== 'PARQUET' && !isVector) throw unsupported(path, `the file format ${format}`);
  if (file.key_metadata) throw unsupported(path, 'encryption');
  const [equalityIds, onlyFor] = [
    file.equality_ids ?? [],
    content === CONTENT.positionDeletes ? onlyDataFile(file) : undefined,
  ];
  const range = isVector && typeof offset === 'number' && length ? { offset, length } : undefined;
  if (isVector ? !range || !onlyFor : content === CONTENT.equalityDeletes && equalityIds.length === 0)
    throw badInput(place, `is damaged: it does not say which rows ${path} deletes`);
  const partition = Object.values(file.partition);
  return {
    content,
    path,
    size: file.file_size_in_bytes,
    rowCount: file.record_count,
    sequence,
    specId,
    partition,
    equalityIds,
    onlyFor,
    range,
  };
}

const DECIMAL_BYTES = 16;

function fieldsOf(type: AvroType | undefined, ...path: string[]): AvroField[] {
  const fields = type?.kind === 'record' ? type.fields : [];
  return path.length === 0 ? fields : fieldsOf(fields.find(({ name }) => name === path[0])?.type, ...path.slice(1));
}

/** A decimal's width follows its column's precision, which may have grown. Equal partitions must have equal bytes. */
export function widenDecimals(partition: Record<string, PartitionValue>, manifestSchema: AvroType): void {
  for (const { name, type } of fieldsOf(manifestSchema, 'data_file', 'partition')) {
    const value = partition[name];
    const isDecimal = (type.kind === 'union' ? type.branches : [type]).some(
      ({ attributes }) => attributes.logicalType === 'decimal',
    );
    if (!isDecimal || !Buffer.isBuffer(value) || value.length >= DECIMAL_BYTES) continue;
    partition[name] = Buffer.concat([Buffer.alloc(DECIMAL_BYTES - value.length, value[0] < 0x80 ? 0 : 0xff), value]);
  }
}

async function readAvro(
  files: TableFiles,
  reference: string,
): Promise<Awaited<ReturnType<typeof readAvroFile>> & { place: string; size: number }> {
  const entry = await files.get(reference);
  const place = files.nameOf(entry);
  return { ...(await readAvroFile(place, [await files.read(entry)])), place, size: entry.size };
}

async function manifestsOf(
  files: TableFiles,
  snapshot: NonNullable<Version['snapshot']>,
  table: string,
): Promise<z.output<typeof manifestFile>[]> {
  const { 'manifest-list': list, manifests } = snapshot;
  if (list === undefined && !manifests)
    throw badInput(table, 'its metadata is damaged: the snapshot has no manifest list');
  if (list === undefined) return manifests!.map((path) => ({ manifest_path: path, sequence_number: 0 }));
  const { records, place } = await readAvro(files, list);
  return records.map((record) => checked(manifestFile, record, place));
}

export async function readContentFiles(
  files: TableFiles,
  { snapshot }: Version,
  table: string,
  signal: AbortSignal,
): Promise<ContentFile[]> {
  if (!snapshot) return [];
  const all: ContentFile[] = [];
  for (const manifest of await manifestsOf(files, snapshot, table)) {
    signal.throwIfAborted();
    const { records, schema, metadata, place, size } = await readAvro(files, manifest.manifest_path);
    // An Avro file that was cut after a block looks whole.
    if (size < (manifest.manifest_length ?? 0))
      throw badInput(place, `is cut short: it has ${size} of ${manifest.manifest_length} bytes`);
    const specId = manifest.partition_spec_id ?? Number(metadata.get('partition-spec-id')?.toString() ?? 0);
    for (const record of records) {
      const { status, sequence_number: sequence, data_file: file } = checked(manifestEntry, record, place);
      widenDecimals(file.partition, schema);
      if (status !== STATUS.deleted) all.push(contentFile(file, sequence ?? manifest.sequence_number, specId, place));
    }
  }
  const dataCount = all.filter(({ content }) => content === CONTENT.data).length;
  const { 'total-data-files': data = dataCount, 'total-delete-files': deletes = 0 } = snapshot.summary ?? {};
  if (dataCount < Number(data) || all.length - dataCount < Number(deletes))
    throw badInput(
      snapshot['manifest-list'] ?? table,
      'is cut short: it leads to fewer files than its snapshot counts',
    );
  return all;
}
