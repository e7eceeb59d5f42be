import { Redis } from 'ioredis';
import { typeFor } from '../../unit/avro/support.ts';
import { COLUMNS, type Row } from '../model.ts';
import { AVRO_SCHEMA, type Input, type InputScope } from './input.ts';

const PARTITIONS = 3;
/** A worker asks the registry only for an id that is new to it. */
const PARTS_PER_SCHEMA_ID = 5;
const avroType = typeFor(AVRO_SCHEMA);

export async function kafka(
  { testbed: { kafka, registry }, namespace, name }: InputScope,
  format: 'json' | 'avro',
): Promise<Input> {
  const topic = `${namespace}.${name}`;
  await kafka.createTopic(topic, PARTITIONS);
  // The producer is idempotent, and outwaits a restart of the broker.
  const settings = { 'max.block.ms': 300_000, 'delivery.timeout.ms': 300_000, 'enable.metrics.push': 'false' };
  const { bootstrapServers } = kafka;
  const schemaRegistry = format === 'avro' ? { url: registry.url } : undefined;
  function valueOf(row: Row, number: number): string | Buffer {
    if (format === 'json') return JSON.stringify(row);
    const id = 1 + Math.floor(number / PARTS_PER_SCHEMA_ID);
    registry.answers[`schemas/ids/${id}`] ??= { schema: JSON.stringify(AVRO_SCHEMA) };
    return Buffer.concat([Buffer.of(0, 0, 0, id >> 8, id), avroType.toBuffer(row)]);
  }
  return {
    spec: { kafka: { bootstrapServers, topic, groupId: topic, format, schemaRegistry } },
    ports: [Number(bootstrapServers.split(':')[1]), registry.port],
    laneOf: (number) => String(number % PARTITIONS),
    add: (number, rows) =>
      kafka.produce(
        topic,
        rows.map((row) => ({ partition: number % PARTITIONS, value: valueOf(row, number) })),
        { settings },
      ),
  };
}

export async function redisStream({ testbed: { streams }, namespace, name }: InputScope): Promise<Input> {
  const { host, port } = streams;
  const key = `${namespace}:${name}`;
  const client = new Redis({ host, port });
  return {
    spec: { redisStream: { host, port, key } },
    ports: [port],
    laneOf: () => '0',
    async add(_, rows) {
      const fields = (row: Row) => COLUMNS.flatMap((name) => (row[name] === null ? [] : [name, row[name]]));
      const replies = await client.pipeline(rows.map((row) => ['xadd', key, '*', ...fields(row)])).exec();
      for (const [error] of replies!) if (error) throw error;
    },
    close: () => client.disconnect(),
  };
}
