import type { Case, Measurement } from './case.ts';

export interface Side {
  name: string;
  runs: Measurement[];
}

export interface Result {
  name: string;
  target: Case['target'];
  rows?: number;
  baseline: Side;
  subject: Side;
}

const HEADINGS = ['Case', 'Program', 'Seconds', 'Spread', 'Rows/s', 'CPU s', 'Peak MiB', 'Speed', 'Target'];

/** A Markdown table. Times are medians, the spread is from the fastest run to the slowest, and memory is the highest. */
export function table(results: Result[]): string {
  const lines = results.flatMap((result) => {
    const speed = median(times(result.baseline)) / median(times(result.subject));
    return [
      [result.name, ...cells(result.baseline, result.rows), '1', ''],
      ['', ...cells(result.subject, result.rows), speed.toFixed(2), verdict(result, speed)],
    ];
  });
  const widths = HEADINGS.map((_, column) => Math.max(...[HEADINGS, ...lines].map((line) => line[column].length)));
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...lines]
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

function cells(side: Side, rows?: number): string[] {
  const seconds = times(side);
  const shown = (value: number, digits: number) => (Number.isNaN(value) ? '' : value.toFixed(digits));
  return [
    side.name,
    shown(median(seconds), 2),
    `${shown(Math.min(...seconds), 2)}-${shown(Math.max(...seconds), 2)}`,
    rows ? Math.round(rows / median(seconds)).toLocaleString('en') : '',
    shown(median(side.runs.map((run) => run.cpuSeconds ?? NaN)), 2),
    shown(peak(side), 0),
  ];
}

function verdict({ target = {}, subject }: Result, speed: number): string {
  const outcome = (met: boolean) => (met ? 'met' : 'MISSED');
  const parts = [];
  if (target.speed) parts.push(`${Number(target.speed.toFixed(2))} ${outcome(speed >= target.speed)}`);
  if (target.peakMiB) parts.push(`${target.peakMiB} MiB ${outcome(peak(subject) <= target.peakMiB)}`);
  return parts.join(', ');
}

const times = (side: Side) => side.runs.map((run) => run.seconds);
const peak = (side: Side) => Math.max(...side.runs.map((run) => run.peakMiB ?? NaN));

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}
