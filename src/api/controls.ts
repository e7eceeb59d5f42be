import { integer, text } from './fields.ts';

/** The fields that say when and where a writer runs, and never what it stores. */
export const controlFields = {
  workers: integer(1, 64).describe('How many pods share the files or partitions. Default: 1.').optional(),
  runToken: text(253).describe('A new value runs a finished writer again.').optional(),
};
