// Most queries change a few columns and select the rest as they are. Those need not go through DuckDB at all.
import { isDeepStrictEqual } from 'node:util';
import type { Field } from '../../../columns/types.ts';
import { foldCase } from '../table-columns.ts';
import { type AstNode, isTable, walk } from './ast.ts';
import { SOURCE } from './tables.ts';

/** The types whose stored text comes back from DuckDB as it went in. */
const UNCHANGED_KINDS = new Set(['string', 'boolean', 'byte', 'short', 'int', 'long', 'float', 'double', 'date']);

/** Expressions that may reach a column without naming it. So may the table's name, which stands for the whole row. */
const UNNAMED_READS = ['STAR', 'POSITIONAL_REFERENCE', 'SUBQUERY'];

export interface CopiedColumns {
  /** For each result column, the input column that it is a copy of. */
  copyOf: (number | undefined)[];
  /** The input columns whose values the rest of the query does not look at. */
  unread: ReadonlySet<number>;
}

function isPlainStar(item: AstNode): boolean {
  const { columns, relation_name, expr, replace_list, rename_list, qualified_exclude_list } = item;
  const changes = [replace_list, rename_list, qualified_exclude_list].some((list) => list?.length);
  return item.class === 'STAR' && !columns && !relation_name && !expr && !changes;
}

/** Every text in a tree, folded. A column that is taken for read when it is not only costs time. */
function wordsIn(value: unknown): string[] {
  if (typeof value === 'string') return [foldCase(value)];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(wordsIn) : [];
}

/** Nothing unless the query is one `SELECT` straight from `source`. `fields` are its result's. */
export function findCopiedColumns(tree: AstNode, input: Field[], fields: Field[]): CopiedColumns | undefined {
  const { select_list: items, from_table: from } = tree;
  if (!items || !from || !isTable(from, SOURCE) || from.column_name_alias?.length) return undefined;
  const names = input.map(({ name }) => foldCase(name));
  const selected = items.flatMap((item): { item: AstNode; column: number }[] => {
    if (!isPlainStar(item)) {
      const isBareName = item.column_names?.length === 1;
      return [{ item, column: isBareName ? names.indexOf(foldCase(item.column_names![0])) : -1 }];
    }
    const excluded = item.exclude_list?.map(foldCase);
    return names.flatMap((name, column) => (excluded?.includes(name) ? [] : { item, column }));
  });
  // Some other item gives several columns.
  if (selected.length !== fields.length) return undefined;

  const copyOf = selected.map(({ column }, index) => {
    const { type } = fields[index];
    return UNCHANGED_KINDS.has(type.kind) && isDeepStrictEqual(type, input[column]?.type) ? column : undefined;
  });
  const bare = new Set(selected.filter(({ column }) => column >= 0).map(({ item }) => item));
  const rest = { ...tree, from_table: undefined, select_list: items.filter((item) => !bare.has(item)) };
  const used = new Set(wordsIn(rest));
  const readsUnnamed = [...walk(rest)].some((node) => UNNAMED_READS.includes(node.class ?? ''));
  if (readsUnnamed || used.has(foldCase(from.alias || SOURCE))) return undefined;
  const unread = new Set(copyOf.filter((column) => column !== undefined));
  selected.forEach(({ item, column }, index) => {
    // Another item, or the `WHERE`, may use a column by its alias.
    const isUsed = used.has(names[column]) || (item.alias && used.has(foldCase(item.alias)));
    if (isUsed || copyOf[index] === undefined) unread.delete(column);
  });
  return { copyOf, unread };
}
