import type { Column } from '../columns/batch.ts';

/** The column of this name; failing that, the only one whose name differs in letter case or padding alone. */
export function findColumn(columns: readonly Column[], name: string): Column | undefined {
  const exact = columns.find((column) => column.name === name);
  if (exact) return exact;
  const plain = name.trim().toLowerCase();
  const alike = columns.filter((column) => column.name.trim().toLowerCase() === plain);
  return alike.length === 1 ? alike[0] : undefined;
}

const NAMES_LISTED = 20;

export function listColumns(columns: readonly { name: string }[]): string {
  const names = columns.slice(0, NAMES_LISTED).map(({ name }) => JSON.stringify(name.slice(0, 64)));
  return names.join(', ') + (columns.length > NAMES_LISTED ? ` and ${columns.length - NAMES_LISTED} more` : '');
}
