import type { Case } from '../case.ts';
import { besideOneWorker } from '../stores/workers.ts';

export default {
  title: '2 workers on 2,000,000 CSV rows into Redis hashes, beside one on 1,000,000',
  target: { cpuPerRow: 1.1, peakMiB: 200 },
  warmUps: 0,
  setUp: () => besideOneWorker(2),
} satisfies Case;
