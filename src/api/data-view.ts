import type { z } from 'zod';
import { object, text } from './fields.ts';
import { filesSource } from './files.ts';

export const dataViewSpec = object({
  files: filesSource.describe('Reads files.'),
  schema: text(65_536)
    .describe('Names and types in Spark DDL: `id bigint, name string`. Without it, text is stored as written.')
    .optional(),
});
export type DataViewSpec = z.output<typeof dataViewSpec>;

/** The DataView that a writer's `view` names. Spark's view names are not all legal in Kubernetes. */
export function viewObjectName(view: string): string {
  return view
    .trim()
    .toLowerCase()
    .replace(/[^a-z0-9.]+/g, '-')
    .replace(/^[-.]+|[-.]+$/g, '');
}
