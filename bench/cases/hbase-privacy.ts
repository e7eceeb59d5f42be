import { startKdc } from '../../test/servers/hbase-kdc.ts';
import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { besideBufferedMutator } from '../stores/hbase.ts';

export default {
  title: '500,000 CSV rows into 16 HBase regions, with Kerberos privacy',
  target: { speed: 1, peakMiB: 200 },
  warmUps: 2,
  async setUp() {
    const kdc = await startKdc();
    const hbase = await startHBase({ kdc, settings: { 'hbase.rpc.protection': 'privacy' } });
    const env = { KRB5_CONFIG: kdc.config, KRB5CCNAME: await kdc.kinit(await kdc.addPrincipal('writer')) };
    const comparison = await besideBufferedMutator(hbase, { rows: 500_000, regions: 16, spec: { kerberos: {} }, env });
    return { ...comparison, stop: () => Promise.all([hbase.stop(), kdc.stop()]) };
  },
} satisfies Case;
