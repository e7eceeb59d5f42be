import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { PodAssignment } from '../api/worker/pod-contract.ts';
import type { Snapshot } from './run-writer.ts';

const COUNTS = {
  rowsRead: ['read', 'Rows read'],
  rowsWritten: ['written', 'Rows that the store has acknowledged'],
  rowsRejected: ['rejected', 'Bad rows skipped or diverted'],
  rowsFiltered: ['filtered', 'Rows that SQL or a setting left out'],
} as const;

/** The metrics of one worker, worked out from its latest snapshot at each scrape. */
export function workerMetrics({ writer }: PodAssignment): (snapshot: Snapshot | undefined) => Promise<string> {
  const labels = { kind: writer.kind, writer: writer.name };
  const process = new Registry();
  collectDefaultMetrics({ register: process });
  return async (snapshot) => {
    const own = new Registry();
    own.setDefaultLabels(labels);
    const gauge = (name: string, help: string, value: number | undefined): void => {
      if (value !== undefined) new Gauge({ name: `sinkwright_worker_${name}`, help, registers: [own] }).set(value);
    };
    gauge('ready', 'Whether the worker is running and meets no problem', Number(snapshot?.report.state === 'Running'));
    if (snapshot) {
      const { progress, report } = snapshot;
      for (const [field, [name, help]] of Object.entries(COUNTS)) {
        const counter = new Counter({ name: `sinkwright_worker_rows_${name}_total`, help, registers: [own] });
        counter.inc(progress[field as keyof typeof COUNTS]);
      }
      gauge('lag_records', 'Records not yet stored', report.lag?.records);
      gauge('lag_files', 'Files not yet stored', report.lag?.files);
      gauge('lag_seconds', 'The age of the oldest input not yet stored', report.lag?.seconds);
      const committedAt = progress.committedAt === undefined ? undefined : Date.parse(progress.committedAt) / 1000;
      gauge('checkpoint_timestamp_seconds', 'When the checkpoint last moved', committedAt);
    }
    return `${await own.metrics()}\n${await process.metrics()}`;
  };
}
