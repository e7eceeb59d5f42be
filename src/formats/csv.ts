import { cellText } from '../columns/batch.ts';
import { type CsvDialect, CsvParser, type CsvSyntax, NONE } from './csv-parser.ts';
import { MAX_COLUMNS, Unreadable } from './limits.ts';
import { type Cut, INCOMPLETE, type TextFormat } from './text.ts';

export interface CsvSettings {
  header?: boolean;
  delimiter?: string;
  quote?: string;
  escape?: string;
  /** The user has said where the header is, so no title is looked for. */
  exactTop?: boolean;
  /** The header's names will not be used, so they may repeat. */
  byPosition?: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_RECORDS = 60;
const MAX_TITLE_ROWS = 20;

interface SampleRecord {
  start: number;
  next: number;
  fields: (string | null)[];
  followsGap: boolean;
}

interface Reading {
  delimiter: string;
  records: SampleRecord[];
  /** The first record that is not a title. */
  top: number;
  /** How many records have the width of that one. */
  fit: number;
}

export function csvSyntax({ quote = '"', escape = '' }: CsvSettings, delimiter: string): CsvSyntax {
  const code = (character: string): number => (character === '' ? NONE : character.charCodeAt(0));
  return {
    delimiter: code(delimiter === '\\t' ? '\t' : delimiter),
    quote: code(quote),
    escape: escape === quote ? NONE : code(escape),
  };
}

export function positionalNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `_c${index}`);
}

export function cutCsv(dialect: CsvDialect, bytes: Buffer, final: boolean, maxRecords: number): Cut {
  const parser = new CsvParser(bytes, dialect, maxRecords);
  let at = 0;
  while (at < bytes.length && !parser.full) {
    const next = parser.parseRecord(at, bytes.length, final);
    if (next === INCOMPLETE) break;
    at = next;
  }
  return parser.cut(at);
}

/** The first records that hold a value, each with all its fields. */
function sample(bytes: Buffer, from: number, final: boolean, syntax: CsvSyntax): SampleRecord[] {
  const records: SampleRecord[] = [];
  const dialect = (width: number): CsvDialect => ({
    ...syntax,
    names: positionalNames(width),
    naming: 'positional',
    trailingFields: 0,
  });
  const measure = new CsvParser(bytes, dialect(1), SAMPLE_RECORDS + 1);
  for (let start = from, followsGap = false; start < bytes.length && records.length < SAMPLE_RECORDS;) {
    let next: number;
    try {
      next = measure.parseRecord(start, bytes.length, final);
    } catch {
      break; // The real pass reports it, in its place.
    }
    if (next === INCOMPLETE) break;
    if (measure.fieldCount > MAX_COLUMNS)
      throw new Unreadable(start, `has more than the limit of ${MAX_COLUMNS} columns`);
    const { rows, rejected } = cutCsv(dialect(measure.fieldCount), bytes.subarray(start, next), true, 1);
    if (rows.rowCount > 0)
      records.push({ start, next, followsGap, fields: rows.columns.map((column) => cellText(column, 0)) });
    else if (rejected.length > 0) records.push({ start, next, followsGap, fields: [] });
    followsGap = rows.rowCount + rejected.length === 0;
    start = next;
  }
  return records;
}

function filledWidth(fields: SampleRecord['fields']): number {
  return fields.findLastIndex((field) => field !== null) + 1;
}

function valueCount({ fields }: SampleRecord): number {
  return fields.filter((field) => field !== null).length;
}

function looksLikeHeader({ fields }: SampleRecord): boolean {
  const names = fields.slice(0, filledWidth(fields));
  return names.length > 1 && names.every((name, index) => (name === null ? index === 0 : /\p{L}/u.test(name)));
}

/** Titles are lines with one value, or narrower lines that an empty one sets apart, above something that reads as a header. */
function findHeader(records: SampleRecord[]): number {
  const fits = (index: number): boolean => records[index + 1]?.fields.length >= filledWidth(records[index].fields);
  for (let index = 1; index <= MAX_TITLE_ROWS && index < records.length; index++) {
    const candidate = records[index];
    if (!looksLikeHeader(candidate) || !(fits(index) || index + 1 === records.length)) continue;
    const widest = Math.max(...records.slice(0, index).map(valueCount));
    if (widest <= 1 && records[0].fields[0] !== null) return index;
    if (
      candidate.followsGap &&
      widest < valueCount(candidate) &&
      filledWidth(records[0].fields) < filledWidth(candidate.fields)
    )
      return index;
  }
  return 0;
}

function read(bytes: Buffer, from: number, final: boolean, settings: CsvSettings, delimiter: string): Reading {
  const records = sample(bytes, from, final, csvSyntax(settings, delimiter));
  const top = settings.header === false || settings.exactTop ? 0 : findHeader(records);
  const width = records.at(top)?.fields.length ?? 0;
  const fitting = records.slice(top).filter(({ fields }) => fields.length === width || filledWidth(fields) === width);
  return { delimiter, records, top, fit: width > 1 ? fitting.length : 0 };
}

function chooseReading(readings: Reading[], from: number): Reading {
  const width = ({ records, top }: Reading): number => records.at(top)?.fields.length ?? 0;
  const [best, second] = readings.toSorted((left, right) => right.fit - left.fit || width(right) - width(left));
  if (best.fit === 0) return readings[0];
  if (
    second?.fit === best.fit &&
    (width(second) === width(best) || (best.top === 0 && second.top === 0 && best.fit > 1))
  ) {
    const [one, other] = [best, second].map(({ delimiter }) => JSON.stringify(delimiter));
    throw new Unreadable(from, `both ${one} and ${other} could be the separator; set files.delimiter`);
  }
  return best;
}

function headerNames({ fields, start }: SampleRecord, settings: CsvSettings): string[] {
  if (fields.length === 0) throw new Unreadable(start, 'the header has text after a closing quote');
  const names = fields.slice(0, filledWidth(fields)).map((name, index) => name?.trim() || `_c${index}`);
  if (names.some((name) => name.includes('\ufffd')))
    throw new Unreadable(start, 'the header is not valid text; set files.encoding');
  if (settings.byPosition) return names;
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated === undefined) return names;
  throw new Unreadable(
    start,
    `two columns are named ${JSON.stringify(repeated)}; give a schema and set files.bindBy to position`,
  );
}

/** Works out a CSV's separator, title and header from its top. Returns nothing if it needs more of the file. */
export function openCsv(bytes: Buffer, offset: number, final: boolean, settings: CsvSettings): TextFormat | undefined {
  const hint = /^"?sep=([^\r\n])"?[,;\t|]*(\r\n|\n|\r)/i.exec(bytes.toString('latin1', offset, offset + 256));
  const from = offset + (hint?.[0].length ?? 0);
  const given = settings.delimiter ?? hint?.[1];
  const readings = (given ? [given] : DELIMITERS).map((delimiter) => read(bytes, from, final, settings, delimiter));
  const { delimiter, records, top } = chooseReading(readings, from);
  if (records.length === 0 && !final) return undefined;

  const first = records.at(top);
  const header = settings.header !== false ? first : undefined;
  const names = header ? headerNames(header, settings) : positionalNames(first?.fields.length || 1);
  const body = records.slice(header ? top + 1 : top);
  // A lone extra field may be a shifted row whose last value is null, so only a habit of the whole file is allowed.
  const habit =
    body.length > 1 && body.every(({ fields }) => fields.length === names.length + 1 && fields.at(-1) === null);
  const trailingFields = Math.max((first?.fields.length ?? 0) - names.length, habit ? 1 : 0);
  const naming = header && !settings.byPosition ? 'named' : 'positional';
  const dialect: CsvDialect = { ...csvSyntax(settings, delimiter), names, naming, trailingFields };

  const guesses = [];
  if (!given && delimiter !== ',') guesses.push(`the separator is ${JSON.stringify(delimiter)} (files.delimiter)`);
  if (top > 0) guesses.push(`${top} line${top > 1 ? 's' : ''} above the header read as a title (files.skipRows)`);
  return {
    bodyOffset: header?.next ?? from,
    understood: { separator: JSON.stringify(delimiter), header: header ? names.join(', ') : 'none' },
    guesses,
    cut: (text, last, maxRecords) => cutCsv(dialect, text, last, maxRecords),
  };
}
