import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideSpark } from '../stores/hbase.ts';

export default {
  title: '500,000 CSV rows into 16 HBase regions, beside Spark',
  target: { speed: 2.5, peakMiB: 200 },
  warmUps: 1,
  setUp: async () => besideSpark(await startHBase(), { rows: 500_000, regions: 16 }),
} satisfies Case;
