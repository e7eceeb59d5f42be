import { z } from 'zod';
import { flag, parsedText, text } from './fields.ts';
import { delimiter, quoteSettings, valueSettings } from './files.ts';

export const messageFormat = z.enum(['json', 'csv', 'debezium-json']);
export type MessageFormat = z.output<typeof messageFormat>;

function checkStart(value: string): void {
  if (value === 'earliest' || value === 'latest' || z.iso.datetime({ offset: true }).safeParse(value).success) return;
  throw new Error('must be earliest, latest or a time such as 2025-01-31T08:00:00Z');
}

const { bindBy: _, ...spellings } = valueSettings;

/** The fields that Kafka and Redis Streams share. */
export const messageFields = {
  startingOffsets: parsedText(checkStart, 64)
    .describe(
      'Where a writer with no checkpoint begins: `earliest` (the default), `latest`, or a time such as `2025-01-31T08:00:00Z`.',
    )
    .optional(),
  failOnDataLoss: flag()
    .describe(
      'Whether to stop when unread records are gone, or the input was deleted and made again. With false the writer warns and goes on with what is there. Default: true.',
    )
    .optional(),
  delimiter: delimiter.describe('The separator of a CSV. Default: a comma.').optional(),
  ...quoteSettings,
  ...spellings,
};

/** The name of a column that holds something from outside the record's value. */
export function metadataColumn(description: string): z.ZodOptional<z.ZodString> {
  return text(255).describe(description).optional();
}

export const distinctNames = {
  message: 'give each column a name of its own',
  holds: (columns: Record<string, string | undefined>): boolean => {
    const names = Object.values(columns).flatMap((name) => name?.trim().toLowerCase() ?? []);
    return new Set(names).size === names.length;
  },
};
