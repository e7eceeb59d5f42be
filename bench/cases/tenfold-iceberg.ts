import type { Case } from '../case.ts';
import { tenfoldTable } from '../stores/sources.ts';

export default {
  title: '20,000,000 rows from an Iceberg table, beside 2,000,000',
  target: { peakMiB: 256 },
  setUp: () => tenfoldTable('iceberg'),
} satisfies Case;
