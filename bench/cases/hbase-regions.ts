import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideBufferedMutator } from '../stores/hbase.ts';

export default {
  title: '500,000 CSV rows into 16 HBase regions on 2 servers',
  target: { speed: 1.5, peakMiB: 200 },
  warmUps: 1,
  setUp: async () => besideBufferedMutator(await startHBase(), { rows: 500_000, regions: 16 }),
} satisfies Case;
