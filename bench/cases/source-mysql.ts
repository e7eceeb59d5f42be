import type { Case } from '../case.ts';
import { fromServer } from '../stores/sources.ts';

export default {
  title: '2,000,000 rows from MySQL',
  target: { speed: 0.6, peakMiB: 200 },
  setUp: () => fromServer('MySQL'),
} satisfies Case;
