import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideBufferedMutator } from '../stores/hbase.ts';

export default {
  title: '2,000,000 CSV rows into 16 HBase regions, beside 200,000',
  target: { peakMiB: 200 },
  async setUp() {
    const hbase = await startHBase({ heapGiB: 10 });
    const sized = async (rows: number) => {
      const { subject, ...load } = await besideBufferedMutator(hbase, { rows, regions: 16 });
      return { ...load, side: { ...subject, name: `${rows.toLocaleString('en')} rows`, rows } };
    };
    const [tenth, whole] = [await sized(200_000), await sized(2_000_000)];
    return {
      baseline: tenth.side,
      subject: whole.side,
      storePids: tenth.storePids,
      reset: tenth.reset,
      verify: (side) => (side === tenth.side ? tenth : whole).verify(side),
      stop: () => hbase.stop(),
    };
  },
} satisfies Case;
