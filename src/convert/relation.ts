import type { SourceKind } from '../api/sources/index.ts';
import type { FileLocation } from '../documents/location.ts';
import { type Notes, Unconvertible } from './notes.ts';
import { tableReferences } from './sql/references.ts';
import { is, significant, type Token, tokenize, writtenText } from './sql/tokens.ts';

const MAX_SQL_LENGTH = 65_536;
/** Actions or statements in one input. */
export const MAX_STEPS = 1000;

/** A spec before validation. Its values may be text where the schema wants numbers, and may be `Password`s. */
export type Draft = Record<string, unknown>;

/** The rows that an upstream view or table stands for. It becomes a DataView. */
export interface Relation {
  name: string;
  /** Its last step. */
  location: FileLocation;
  /** The source and its `schema`. */
  input: Partial<Record<SourceKind, Draft>> & { schema?: string };
  /** Where the reader is, and each of its settings. */
  inputLocation(path: string[]): FileLocation;
  streams: boolean;
  sql?: string;
  dialect?: 'spark';
  /** Its SQL may give other values than the job did. */
  isDoubtful?: boolean;
  /** It was a stream, and `--lookup` names it. */
  wasStream?: boolean;
  aggregates?: boolean;
  lookups?: Record<string, Relation>;
}

/** The rows of files that the user has named, where the input does not say where they come from. */
export function givenFiles(name: string, location: FileLocation, path: string, schema?: string): Relation {
  return { name, location, input: { files: { path }, schema }, inputLocation: () => location, streams: false };
}

export const readsMessages = ({ input }: Relation): boolean => (input.kafka ?? input.redisStream) !== undefined;

/** What to put after `FROM` to read these rows. */
export function tableText({ sql, dialect }: Pick<Relation, 'sql' | 'dialect'>): string {
  if (sql === undefined) return 'source';
  if (!sql.includes('\n') && sql.length <= 80) return `(${sql})`;
  // Spark's SQL is kept as it is written, so a literal may hold a line break.
  const parts = dialect ? tokenize(sql, dialect) : [{ kind: 'space', text: sql }];
  return `(\n  ${parts.map(({ kind, text }) => (kind === 'space' ? text.replaceAll('\n', '\n  ') : text)).join('')}\n)`;
}

/** A stream of files as a table that can be joined. */
export function asLookup(relation: Relation, notes: Notes): Relation {
  const { name, location, input } = relation;
  if (!relation.streams) return relation;
  if (!input.files) throw new Unconvertible(location, `--lookup ${name} needs files, and it reads messages`);
  notes.aboutValues.changed(
    location,
    `${name} is now a lookup: a row is joined once, with all that its files hold then. It does not wait for a later match, ` +
      'and the time at which either side was read no longer limits a match. lookupRefresh says how often the files are read again',
  );
  return {
    ...relation,
    input: { ...input, files: { ...input.files, maxFileAge: undefined } },
    streams: false,
    wasStream: true,
  };
}

/** A lookup's own SQL, over the table `key`. */
function overLookup({ sql = '', dialect }: Relation, key: string): string {
  const tokens = tokenize(sql, dialect ?? 'flink');
  return tableText({
    dialect,
    sql: writtenText(tokens, new Map(tableReferences(tokens).map((table) => [table.tokens[0], key]))),
  });
}

function lookupName(name: string): string {
  const plain = name.toLowerCase().replace(/\W/g, '_').slice(0, 56);
  return /^(\d|source$)/.test(plain) ? `lookup_${plain}` : plain;
}

interface Step {
  name: string;
  location: FileLocation;
  query: Token[];
  /** The query in the view's dialect, with other texts for some tokens. */
  write: (query: Token[], replaced: ReadonlyMap<Token, string>) => string;
  quote: (name: string) => string;
}

/**
 * The rows of a query over earlier views. One of them becomes `source`: the stream if there is one, or else the first.
 * Its own SQL is nested in, and the others become lookups.
 */
export function applyStep({ name, location, query, write, quote }: Step, find: (name: string) => Relation): Relation {
  const references = tableReferences(query).map((reference) => ({ ...reference, relation: find(reference.name) }));
  const main = (references.find(({ relation }) => relation.streams) ?? references.at(0))?.relation;
  if (!main) throw new Unconvertible(location, 'its SQL reads no view');
  const lookups = { ...main.lookups };
  const replaced = new Map<Token, string>();
  for (const { name: table, tokens, hasAlias, relation } of references) {
    let text = tableText(relation);
    if (relation.input === main.input) {
      Object.assign(lookups, relation.lookups);
    } else if (relation.streams || readsMessages(relation) || Object.keys(relation.lookups ?? {}).length > 0) {
      throw new Unconvertible(
        location,
        `it joins ${main.name} with ${relation.name}, and only plain views of files and tables can be lookups, never a stream` +
          (relation.streams && relation.input.files ? `; --lookup ${relation.name} reads that one as a table` : ''),
      );
    } else {
      let key = lookupName(table);
      // A time of reading is taken with the stream's own, so that a join on the two times still finds its rows.
      const isStamped = relation.wasStream && relation.sql?.includes('current_timestamp');
      const lookup = isStamped ? { ...relation, sql: undefined } : relation;
      // A later step may define a view again under the same name.
      const isTaken = (): boolean =>
        (['input', 'name', 'sql'] as const).some((part) => lookups[key][part] !== lookup[part]);
      while (Object.hasOwn(lookups, key) && isTaken()) key += '_';
      lookups[key] = lookup;
      text = key === table.toLowerCase() && tokens.at(-1)?.kind === 'word' ? table : quote(key);
      if (isStamped) text = overLookup(relation, text);
    }
    for (const token of tokens) replaced.set(token, '');
    const alias = tokens.at(-1)?.kind === 'word' ? table : quote(table);
    replaced.set(tokens[0], hasAlias || text === alias ? text : `${text} as ${alias}`);
  }
  const sql = write(query, replaced);
  if (sql.length > MAX_SQL_LENGTH)
    throw new Unconvertible(location, `its SQL is longer than the limit of ${MAX_SQL_LENGTH} characters`);
  const words = significant(query);
  if (
    words.some(
      (token, index) => /^`?source`?$/i.test(token.text) && is(words[index + 1], 'as') && is(words[index + 2], '('),
    )
  )
    throw new Unconvertible(location, 'its SQL defines source, which is the name of the input here; rename that');
  const groups = words.some(
    (token, index) =>
      (is(token, 'group') && is(words[index + 1], 'by')) ||
      (is(token, 'count', 'sum', 'min', 'max', 'avg') && is(words[index + 1], '(')),
  );
  const isDoubtful = references.some(({ relation }) => relation.isDoubtful);
  return { ...main, name, location, sql, lookups, isDoubtful, aggregates: main.aggregates || groups };
}
