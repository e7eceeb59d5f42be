import type { Case } from '../case.ts';
import { tenfoldFromServer } from '../stores/sources.ts';

export default {
  title: '20,000,000 rows from MySQL, beside 2,000,000',
  target: { peakMiB: 200 },
  setUp: () => tenfoldFromServer('MySQL'),
} satisfies Case;
