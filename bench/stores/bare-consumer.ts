// The least that a program can do: it writes each fetch to Redis in one pipeline. It checks nothing and keeps no offsets.
// usage: node bare-consumer.ts BROKER TOPIC REDIS_PORT
import { Consumer } from '@platformatic/kafka';
import { Redis } from 'ioredis';

const [broker, topic, port] = process.argv.slice(2);
const redis = new Redis({ host: '127.0.0.1', port: Number(port) });
const consumer = new Consumer({ clientId: 'bare', groupId: 'bare', bootstrapBrokers: [broker] });
const { id: topicId, partitions } = (await consumer.metadata({ topics: [topic] })).topics.get(topic)!;
const positions = partitions.map((_, partition) => ({
  partition,
  fetchOffset: 0n,
  currentLeaderEpoch: -1,
  lastFetchedEpoch: -1,
  partitionMaxBytes: 1 << 20,
}));

for (;;) {
  const topics = [{ topicId, partitions: positions }];
  const { responses } = await consumer.fetch({
    node: partitions[0].leader,
    topics,
    maxWaitTime: 500,
    maxBytes: 1 << 20,
  });
  const pipeline = redis.pipeline();
  for (const { partitionIndex, records } of responses.flatMap((response) => response.partitions)) {
    for (const batch of records ?? []) {
      for (const { value } of batch.records) {
        const { user_id: id, ...fields } = JSON.parse(String(value));
        pipeline.hset(`users:${id}`, fields);
      }
      positions[partitionIndex].fetchOffset = batch.firstOffset + BigInt(batch.lastOffsetDelta + 1);
    }
  }
  await pipeline.exec();
}
