import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideBufferedMutator } from '../stores/hbase.ts';

export default {
  title: '500,000 Parquet rows through SQL into 16 HBase regions, beside a ready-made CSV of the result',
  target: { speed: 1.3, peakMiB: 200 },
  warmUps: 1,
  setUp: async () => besideBufferedMutator(await startHBase(), { rows: 500_000, regions: 16, isThroughSql: true }),
} satisfies Case;
