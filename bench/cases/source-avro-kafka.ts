import type { Case } from '../case.ts';
import { fromServer } from '../stores/sources.ts';

export default {
  title: '2,000,000 rows from a backlog of Avro on Kafka',
  target: { speed: 0.6, peakMiB: 200 },
  setUp: () => fromServer('Kafka'),
} satisfies Case;
