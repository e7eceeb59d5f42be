import { compare, expectedCounts, type Overtaken, type Row } from './model.ts';
import type { Writer } from './writer.ts';

export interface Verification {
  writer: string;
  rows: number;
  /** Keys that hold an older value, which a worker had sent before it was given up. */
  late: number;
  /** Where the store is not as the model says. */
  wrongKeys: number;
  problems: string[];
}

export function wrongCounts({ plan }: Writer, rows: Row[], status: any): string[] {
  // A reload counts its rows again.
  const fits = (found = 0, count: number) => (plan.reloads ? found >= count : found === count);
  return Object.entries(expectedCounts(rows, plan))
    .filter(([name, count]) => !fits(status?.[name], count))
    .map(([name, count]) => `status.${name} is ${status?.[name]}, and must be ${count}`);
}

/** Holds the store against the model. */
export async function verifyTable(writer: Writer, rows: Row[], overtaken?: Overtaken): Promise<Verification> {
  const { differences, late } = compare(rows, writer.plan, await writer.store.read(), overtaken);
  const problems = [...Map.groupBy(differences, (difference) => difference.kind)].map(([kind, some]) => {
    const samples = [some[0], some.at(-1)].map((difference) => JSON.stringify(difference).slice(0, 500));
    return `${some.length} keys are ${kind}, from ${samples.join(' to ')}`;
  });
  return { writer: writer.name, rows: rows.length, late, wrongKeys: differences.length, problems };
}

/** Holds the store and the status of a stream against the model. */
export async function verifyStream(
  writer: Writer,
  status: any,
  rows: Row[],
  overtaken?: Overtaken,
): Promise<Verification> {
  const verification = await verifyTable(writer, rows, overtaken);
  return { ...verification, problems: [...wrongCounts(writer, rows, status), ...verification.problems] };
}
