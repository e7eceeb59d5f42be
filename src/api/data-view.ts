import { z } from 'zod';
import { parseDdl } from './ddl.ts';
import { object, parsedText, text } from './fields.ts';
import { filesSource, type ValueSettings } from './files.ts';

export const dataViewSpec = object({
  files: filesSource.describe('Reads files.'),
  schema: parsedText(parseDdl, 262_144)
    .describe('Names and types in Spark DDL: `id bigint, name string`. Without it, text is stored as written.')
    .optional(),
  sql: text(65_536).describe("One DuckDB `SELECT` over the table `source`, which holds the input's rows.").optional(),
  lookups: z
    .record(text(63).regex(/^[A-Za-z_]\w*$/, 'must be a plain SQL name'), text(253))
    .describe('More tables for `sql`: for each name, the DataView over files that fills it.')
    .meta({ maxProperties: 16 })
    .optional(),
});
export type DataViewSpec = z.output<typeof dataViewSpec>;

/** How the view's source spells its values. */
export function valueSettingsOf(view: DataViewSpec): ValueSettings {
  return view.files;
}

/** The DataView that a writer's `view` names. Spark's view names are not all legal in Kubernetes. */
export function viewObjectName(view: string): string {
  return view
    .trim()
    .toLowerCase()
    .replace(/[^a-z0-9.]+/g, '-')
    .replace(/^[-.]+|[-.]+$/g, '');
}
