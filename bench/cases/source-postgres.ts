import type { Case } from '../case.ts';
import { fromServer } from '../stores/sources.ts';

export default {
  title: '2,000,000 rows from PostgreSQL',
  target: { speed: 0.8, peakMiB: 200 },
  setUp: () => fromServer('PostgreSQL'),
} satisfies Case;
