// The generated rows in the other sources, each loaded into Redis hashes.
import { linkSync } from 'node:fs';
import { join } from 'node:path';
import avro from 'avsc';
import { startKafka } from '../../test/servers/kafka.ts';
import { startMysql } from '../../test/servers/mysql.ts';
import { startPostgres } from '../../test/servers/postgres.ts';
import { startRedis } from '../../test/servers/redis.ts';
import { tempFolder } from '../../test/support/folders.ts';
import { type TableFormat, writeLeastTable } from '../../test/support/least-table.ts';
import { block, header, record } from '../../test/unit/avro/support.ts';
import type { Comparison } from '../case.ts';
import { sinkwrightRun } from '../measure.ts';
import { asObject, COLUMNS, usersCsv, usersParquet, writeRows } from '../users.ts';
import { PARTITIONS } from './kafka.ts';
import { besideRedisPipe, HASHES, hset, SOURCE_ROWS, typed, verifyHashes } from './redis.ts';
import { besideATenth } from './tenfold.ts';

interface StartedSource {
  /** Fills a table or a topic, and returns the part of a writer's spec that reads it. */
  inputOf(rows: number): Promise<object>;
  stop(): Promise<unknown>;
}

const BLOCK_ROWS = 1000;
const AVRO_TYPES = [
  'long',
  'string',
  'string',
  'string',
  'int',
  'double',
  'boolean',
  { type: 'int', logicalType: 'date' },
];
const AVRO_SCHEMA = record(Object.fromEntries(COLUMNS.map((name, at) => [name, AVRO_TYPES[at]])));
const avroType = avro.Type.forSchema(AVRO_SCHEMA as avro.Schema);
const SQL_COLUMNS =
  'user_id bigint, name text, email text, city text, age int, score double precision, active varchar(5), signed_up date';

const avroOf = ([id, name, email, city, age, score, active, day]: string[]): Buffer =>
  avroType.toBuffer({
    user_id: +id,
    name,
    email,
    city,
    age: +age,
    score: +score,
    active: active === 'true',
    signed_up: Date.parse(day) / 86_400_000,
  });

async function beside(spec: object, stop?: () => Promise<unknown>): Promise<Comparison> {
  const comparison = await besideRedisPipe({
    rows: SOURCE_ROWS,
    spec: { ...HASHES, ...spec },
    commands: (values) => [hset(typed(values))],
  });
  return { ...comparison, stop: () => Promise.all([comparison.stop?.(), stop?.()]) };
}

export function usersAvro(rows: number): string {
  const pending: Buffer[] = [];
  const blockOf = (values: string[]) =>
    pending.push(avroOf(values)) < BLOCK_ROWS
      ? Buffer.alloc(0)
      : block(BLOCK_ROWS, Buffer.concat(pending.splice(0)), 'snappy');
  return writeRows('users.avro', rows, blockOf, header(AVRO_SCHEMA, 'snappy'));
}

export const avroFile = (): Promise<Comparison> => beside({ source: { files: { path: usersAvro(SOURCE_ROWS) } } });

async function startAvroBroker(): Promise<StartedSource> {
  const kafka = await startKafka({ optimised: true });
  async function inputOf(rows: number): Promise<object> {
    const topic = `users-${rows}`;
    await kafka.createTopic(topic, PARTITIONS);
    const file = writeRows('users.hex', rows, (values) => `${avroOf(values).toString('hex')}\n`);
    await kafka.produceFile(topic, file, { isHex: true });
    const { bootstrapServers } = kafka;
    const source = { kafka: { bootstrapServers, topic, format: 'avro', avroSchema: JSON.stringify(AVRO_SCHEMA) } };
    return { trigger: { mode: 'once' }, source };
  }
  return { inputOf, stop: () => kafka.stop() };
}

async function startDatabase(name: 'PostgreSQL' | 'MySQL'): Promise<StartedSource> {
  const server = name === 'MySQL' ? await startMysql(name) : await startPostgres();
  async function inputOf(rows: number): Promise<object> {
    const table = `users_${rows}`;
    const load =
      name === 'MySQL'
        ? `load data local infile '${usersCsv(rows)}' into table ${table} fields terminated by ',' ignore 1 lines`
        : `\\copy ${table} from '${usersCsv(rows)}' csv header`;
    await server.sql(`create table ${table} (${SQL_COLUMNS});\n${load}`);
    const passwordFrom = { secretKeyRef: { name: 'bench', key: 'password' } };
    const source = { database: { url: server.url, user: server.user, passwordFrom, table } };
    return { source, secrets: { password: server.password } };
  }
  return { inputOf, stop: () => server.stop() };
}

const SERVERS = {
  Kafka: startAvroBroker,
  PostgreSQL: () => startDatabase('PostgreSQL'),
  MySQL: () => startDatabase('MySQL'),
};

export async function fromServer(name: keyof typeof SERVERS): Promise<Comparison> {
  const { inputOf, stop } = await SERVERS[name]();
  return beside(await inputOf(SOURCE_ROWS), stop);
}

export async function tenfoldFromServer(name: keyof typeof SERVERS): Promise<Comparison> {
  return besideATenth({ rows: SOURCE_ROWS, stored: (values) => hset(typed(values)), ...(await SERVERS[name]()) });
}

export const tenfoldTable = (format: TableFormat): Promise<Comparison> =>
  besideATenth({
    rows: SOURCE_ROWS,
    inputOf: async (rows) => ({ source: await usersTable(format, rows) }),
    stored: (values) => hset(typed(values)),
  });

async function usersTable(format: TableFormat, rows: number): Promise<object> {
  const path = tempFolder();
  linkSync(await usersParquet(rows), join(path, 'users.parquet'));
  const types = ['long', 'string', 'string', 'string', 'long', 'double', 'boolean', 'date'];
  writeLeastTable(format, path, asObject(types), { 'users.parquet': rows });
  return { [format]: { path } };
}

/** A table beside its own Parquet file. */
export async function table(format: TableFormat): Promise<Comparison> {
  const [file, server] = await Promise.all([usersParquet(SOURCE_ROWS), startRedis()]);
  const contender = (name: string, source: object) => ({
    ...sinkwrightRun('RedisWriter', { host: server.host, port: server.port, ...HASHES, source }, []),
    name,
  });
  return {
    rows: SOURCE_ROWS,
    baseline: contender('Parquet', { files: { path: file } }),
    subject: contender(format, await usersTable(format, SOURCE_ROWS)),
    storePids: [server.pid],
    reset: () => server.cli('FLUSHALL', 'SYNC'),
    verify: () => verifyHashes(server, SOURCE_ROWS, (values) => hset(typed(values))),
    stop: () => server.stop(),
  };
}
