import type { Case } from '../case.ts';
import { besideOneWorker } from '../stores/workers.ts';

export default {
  title: '4 workers on 4,000,000 CSV rows into Redis hashes, beside one on 1,000,000',
  target: { cpuPerRow: 1.1, peakMiB: 200 },
  setUp: () => besideOneWorker(4),
} satisfies Case;
