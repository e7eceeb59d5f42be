import { database } from './databases.ts';
import { avroOnHdfs, files, s3, table } from './files.ts';
import type { Input, InputScope } from './input.ts';
import { kafka, redisStream } from './streams.ts';

export const INPUTS = {
  csv: (scope) => files(scope, 'csv'),
  parquet: (scope) => files(scope, 'parquet'),
  s3,
  hdfs: avroOnHdfs,
  kafka: (scope) => kafka(scope, 'json'),
  kafkaAvro: (scope) => kafka(scope, 'avro'),
  redisStream,
  postgres: (scope) => database(scope, 'postgres'),
  mysql: (scope) => database(scope, 'mysql'),
  delta: (scope) => table(scope, 'delta'),
  iceberg: (scope) => table(scope, 'iceberg'),
} satisfies Record<string, (scope: InputScope) => Promise<Input>>;

export type InputName = keyof typeof INPUTS;
