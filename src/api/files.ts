import { z } from 'zod';
import { duration } from './duration.ts';
import { flag, integer, object, text } from './fields.ts';
import { inputVolume } from './references.ts';

export const FILE_FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'text'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/** How text becomes typed values. Every source takes these. */
export const valueSettings = {
  bindBy: z
    .enum(['name', 'position'])
    .describe('How `schema` meets the columns of a CSV. Default: by name, or by position where there is no header.')
    .optional(),
  dateFormat: text(64)
    .describe('A Java pattern for dates, such as `dd/MM/yyyy`. Default: any spelling that has only one meaning.')
    .optional(),
  timestampFormat: text(64)
    .describe('A Java pattern for timestamps, such as `dd/MM/yyyy HH:mm:ss`, or `epochSeconds` or `epochMillis`.')
    .optional(),
  decimalSeparator: z
    .enum(['.', ','])
    .describe('The decimal mark; the other may then group thousands. Default: any number that has only one meaning.')
    .optional(),
};
export type ValueSettings = z.output<z.ZodObject<typeof valueSettings>>;

export const delimiter = text(2).regex(/^([^"\r\n\x80-\uffff]|\\t)$/, 'must be one ASCII character, or \\t for a tab');

export const filesSource = object({
  path: text(4096).describe(
    'A file, folder or glob inside the volume. `${run.date}` and `${run.date-1d}` stand for the day of the run and the one before.',
  ),
  volume: inputVolume.describe('Where the files are. Required in a cluster.').optional(),
  format: z.enum(FILE_FORMATS).describe("Default: by each file's extension.").optional(),
  header: flag().describe('Whether a CSV starts with the names of its columns. Default: true.').optional(),
  delimiter: delimiter
    .describe('The separator of a CSV. Default: the one of comma, semicolon, tab and pipe that the file uses.')
    .optional(),
  encoding: text(32)
    .describe('Such as `utf-8`, `utf-16le` or `windows-1252`. Default: whichever of these the file is in.')
    .optional(),
  skipRows: integer(0, 10_000)
    .describe('Lines to pass over at the top of each file. Default: a title above the header, if there is one.')
    .optional(),
  ...valueSettings,
  readyMarker: text(255)
    .describe('A file, such as `_SUCCESS`, that must be in the folder of `path` before anything is read.')
    .optional(),
  settleTime: duration()
    .describe('How long a file must be unchanged before a writer with a trigger reads it. Default: 2 seconds.')
    .optional(),
  maxFileAge: duration().describe('Files last changed longer ago than this are ignored and forgotten.').optional(),
});
export type FilesSpec = z.output<typeof filesSource>;
