import { COLUMNS } from '../users.ts';

export const PARTITIONS = 6;

const TEXT = new Set(['name', 'email', 'city', 'signed_up']);

/** A row as a line of JSON. `more` goes in before its closing brace. */
export const jsonLine = (values: string[], more = '') =>
  `{${values.map((value, i) => `"${COLUMNS[i]}":${TEXT.has(COLUMNS[i]) ? `"${value}"` : value}`).join()}${more}}\n`;
