import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { S3_USER } from '../../servers/s3.ts';
import { tempFolder, writeFiles } from '../../support/folders.ts';
import { type TableFormat, writeLeastTable } from '../../support/least-table.ts';
import { container } from '../../unit/avro/support.ts';
import { COLUMNS, type Row } from '../model.ts';
import { AVRO_SCHEMA, type Input, type InputScope } from './input.ts';

const partName = (number: number, extension: string) => `${String(number).padStart(6, '0')}.${extension}`;
const asCsv = (rows: Row[]) => [COLUMNS, ...rows.map((row) => COLUMNS.map((name) => row[name])), []].join('\n');
const asJsonLines = (rows: Row[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');

async function writeParquet(file: string, rows: Row[]): Promise<void> {
  const scratch = tempFolder({ 'rows.csv': asCsv(rows) });
  const database = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await database.connect();
  const query = `FROM read_csv('${scratch}/rows.csv', all_varchar = true)`;
  await connection.run(`COPY (${query}) TO '${scratch}/made' (FORMAT parquet, ROW_GROUP_SIZE 2048)`);
  connection.closeSync();
  database.closeSync();
  renameSync(join(scratch, 'made'), file);
  rmSync(scratch, { recursive: true });
}

export async function files(
  { testbed, namespace, name, isLocal }: InputScope,
  format: 'csv' | 'parquet',
): Promise<Input> {
  const folder = isLocal ? tempFolder() : await testbed.cluster.createClaim(name, namespace);
  const place = isLocal
    ? { path: `${folder}/*.${format}` }
    : { path: `*.${format}`, volume: { persistentVolumeClaim: { claimName: name } } };
  return {
    spec: { files: { ...place, settleTime: '100ms' } },
    ports: [],
    laneOf: String,
    async add(number, rows) {
      if (format === 'parquet') await writeParquet(join(folder, partName(number, format)), rows);
      else writeFiles(folder, { [partName(number, format)]: asCsv(rows) });
    },
    remove: (number) => rmSync(join(folder, partName(number, format)), { force: true }),
  };
}

export async function s3({ testbed: { s3, cluster }, namespace, name }: InputScope): Promise<Input> {
  await cluster.apply([{ apiVersion: 'v1', kind: 'Secret', metadata: { name }, stringData: S3_USER }], namespace);
  const from = (key: keyof typeof S3_USER) => ({ secretKeyRef: { name, key } });
  const keyOf = (number: number) => `${namespace}/${name}/${partName(number, 'jsonl')}`;
  const access = { accessKeyIdFrom: from('accessKeyId'), secretAccessKeyFrom: from('secretAccessKey') };
  return {
    spec: {
      files: { path: `s3://${s3.bucket}/${namespace}/${name}/*.jsonl`, s3: { endpoint: s3.endpoint, ...access } },
    },
    ports: [s3.port],
    laneOf: String,
    add: (number, rows) => s3.put(keyOf(number), asJsonLines(rows)),
    remove: (number) => s3.remove(keyOf(number)),
  };
}

export async function avroOnHdfs({ testbed: { hdfs }, namespace, name }: InputScope): Promise<Input> {
  const folder = `${namespace}/${name}`;
  await hdfs.put(`${folder}/_SUCCESS`, '');
  return {
    spec: { files: { path: `hdfs:///${folder}`, hdfs: { urls: [hdfs.url], user: 'loader' }, settleTime: '100ms' } },
    ports: [hdfs.port, hdfs.dataNodePort],
    laneOf: String,
    add: (number, rows) =>
      hdfs.put(`${folder}/${partName(number, 'avro')}`, container(AVRO_SCHEMA, rows, { codec: 'snappy' })),
    remove: (number) => hdfs.remove(`${folder}/${partName(number, 'avro')}`),
  };
}

export async function table({ testbed, namespace, name }: InputScope, format: TableFormat): Promise<Input> {
  const folder = await testbed.cluster.createClaim(name, namespace);
  const rowCounts: Record<string, number> = {};
  return {
    spec: { [format]: { path: '.', volume: { persistentVolumeClaim: { claimName: name } } } },
    ports: [],
    laneOf: String,
    async add(number, rows) {
      await writeParquet(join(folder, partName(number, 'parquet')), rows);
      rowCounts[partName(number, 'parquet')] = rows.length;
      writeLeastTable(format, folder, Object.fromEntries(COLUMNS.map((column) => [column, 'string'])), rowCounts);
    },
  };
}
