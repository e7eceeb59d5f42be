import { z } from 'zod';
import { atMostOneOf, type CrdHints, flag, integer, object, text, withRules } from './fields.ts';
import { valueFrom } from './references.ts';
import { checkpointLocation, writerFields, writerRules } from './writer-fields.ts';
import type { WriterTraits } from './writer-traits.ts';

const options = object({
  model: z.enum(['hash']).describe('How a row is stored. Default: `hash`.').optional(),
  'key.column': text(255).describe('The column whose value ends the key. Default: generated keys.').optional(),
  ttl: integer(-(2 ** 31))
    .describe('Seconds until a row expires; below 1, never.')
    .optional(),
  checkpointLocation,
}).meta({ keepUnknown: true } satisfies CrdHints);

export const redisWriterSpec = withRules(
  object({
    host: text(253).describe('The Redis server.'),
    port: integer(1, 65_535).describe('Default: 6379.').optional(),
    dbNum: integer().describe('The database. Default: 0.').optional(),
    dbTable: text().describe('Keys are `<dbTable>:<id>`.'),
    authPassword: text().describe('The password. Anyone who can read the writer can read it.').optional(),
    authPasswordFrom: valueFrom.describe('The password, from a Secret.').optional(),
    options: options.optional(),
    mode: z
      .enum(['append', 'overwrite'])
      .describe('`overwrite` also removes the keys that it did not write.')
      .optional(),
    overwrite: object({
      allowEmpty: flag().describe('Lets an input with no rows empty the table. Default: false.').optional(),
      maxDeletePercent: integer(0, 100).describe('Fails in place of removing more of the table than this.').optional(),
    }).optional(),
    ...writerFields,
  }),
  [...writerRules, atMostOneOf('authPassword', 'authPasswordFrom')],
);
export type RedisWriterSpec = z.output<typeof redisWriterSpec>;

export function redisWriterTraits(spec: RedisWriterSpec): WriterTraits {
  return {
    pace: spec.trigger ? (spec.trigger.mode === 'once' ? 'once' : 'stream') : 'batch',
    overwrites: spec.mode === 'overwrite',
    target: [spec.dbNum ?? 0, spec.dbTable],
    key: [spec.options?.['key.column'] ?? null],
    storedForm: { mode: spec.mode, ttl: spec.options?.ttl },
  };
}
