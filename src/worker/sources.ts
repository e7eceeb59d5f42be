import type { DataViewSpec } from '../api/data-view.ts';
import type { Source, SourceContext } from '../engine/source.ts';
import type { Workplace } from './workplace.ts';

/** Each kind's code is loaded only when it is used. */
export async function createSource(view: DataViewSpec, workplace: Workplace, context: SourceContext): Promise<Source> {
  if (view.kafka) {
    const { KafkaSource } = await import('../sources/kafka/kafka-source.ts');
    return new KafkaSource(view.kafka, view.schema, context);
  }
  if (view.redisStream) {
    const { RedisStreamSource } = await import('../sources/redis-stream/redis-stream-source.ts');
    return new RedisStreamSource(view.redisStream, view.schema, context);
  }
  const { createFilesSource } = await import('../sources/files/index.ts');
  return createFilesSource(view.files!, () => workplace.inputRoot(view), context);
}
