import { startKafka } from '../../test/servers/kafka.ts';
import type { Case } from '../case.ts';
import { jsonLine, PARTITIONS } from '../stores/kafka.ts';
import { besideRedisPipe, HASHES, hset, ROWS } from '../stores/redis.ts';
import { writeRows } from '../users.ts';

export default {
  title: `A Kafka backlog of 1,000,000 JSON rows in ${PARTITIONS} partitions, drained into Redis hashes`,
  target: { speed: 0.5, peakMiB: 200 },
  async setUp() {
    const kafka = await startKafka({ optimised: true });
    const file = writeRows('users.jsonl', ROWS, (values) => jsonLine(values));
    await kafka.createTopic('users', PARTITIONS);
    await kafka.produceFile('users', file);
    kafka.close();
    const source = { kafka: { bootstrapServers: kafka.bootstrapServers, topic: 'users' } };
    const spec = { ...HASHES, trigger: { mode: 'once' }, source };
    const comparison = await besideRedisPipe({ rows: ROWS, spec, file, commands: (values) => [hset(values)] });
    return { ...comparison, stop: () => Promise.all([comparison.stop?.(), kafka.stop()]) };
  },
} satisfies Case;
