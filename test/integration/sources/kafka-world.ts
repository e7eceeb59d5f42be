import type { KafkaRecord } from '../../servers/kafka-client.ts';
import type { KafkaServer } from '../../servers/kafka.ts';
import type { Certificates } from '../../servers/redis-certificates.ts';
import type { Store, useRedisStore } from './stores.ts';
import { range } from './support.ts';

export interface Topic {
  name: string;
  /** A view of it, with more settings under `kafka`. */
  source(settings?: object, schema?: string): object;
  produce(records: KafkaRecord[], options?: Parameters<KafkaServer['produce']>[2]): Promise<unknown>;
}

export interface KafkaWorld {
  kafka: KafkaServer;
  certificates: Certificates;
  redis: ReturnType<typeof useRedisStore>;
  hbase: Store;
  newTopic(partitions?: number, settings?: Record<string, string | number>, replicas?: number): Promise<Topic>;
}

/** Rows whose key is their number, dealt over the partitions in turn. */
export const numbered = (from: number, to: number, partitions = 1): KafkaRecord[] =>
  range(from, to).map((n) => ({ partition: n % partitions, value: JSON.stringify({ id: n, n }) }));
