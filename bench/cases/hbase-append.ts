import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideBufferedMutator } from '../stores/hbase.ts';

export default {
  title: '500,000 CSV rows into 4 HBase regions on 2 servers',
  target: { speed: 1, peakMiB: 200 },
  // The server's JVM is still compiling after one.
  warmUps: 2,
  setUp: async () => besideBufferedMutator(await startHBase(), { rows: 500_000, regions: 4 }),
} satisfies Case;
