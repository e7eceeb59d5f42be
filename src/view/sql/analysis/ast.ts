import type { Database } from '../../../duckdb/database.ts';
import { invalidSetting, Problem } from '../../../support/problem.ts';

/** The parts of DuckDB's syntax tree that we read. Its shape changes between releases, so DuckDB's version is pinned. */
export interface AstNode {
  type: string;
  /** Set on expressions only. */
  class?: string;
  alias?: string;
  // Queries
  select_list?: AstNode[];
  from_table?: AstNode;
  where_clause?: AstNode | null;
  group_expressions?: AstNode[];
  group_sets?: number[][];
  aggregate_handling?: string;
  having?: AstNode | null;
  qualify?: AstNode | null;
  sample?: object | null;
  modifiers?: AstNode[];
  cte_map?: { map: { key: string; value: { aliases: string[]; query_node: AstNode } }[] };
  setop_type?: string;
  setop_all?: boolean;
  children?: AstNode[];
  cte_name?: string;
  // Tables
  table_name?: string;
  schema_name?: string;
  column_name_alias?: string[];
  subquery?: { node: AstNode; named_param_map: [] };
  left?: AstNode;
  right?: AstNode;
  join_type?: string;
  ref_type?: string;
  using_columns?: string[];
  function?: AstNode;
  // Expressions
  column_names?: string[];
  function_name?: string;
  qualified_name?: { path: string[] };
  arguments?: { name: string; expression: AstNode }[];
  is_operator?: boolean;
  distinct?: boolean;
  child?: AstNode;
  try_cast?: boolean;
  relation_name?: string;
  exclude_list?: string[];
  qualified_exclude_list?: { table: string; column: string }[];
  replace_list?: { key: string; value: AstNode }[];
  /** The pattern or lambda of a star. */
  expr?: AstNode | null;
  rename_list?: { key: { column: string }; value: string }[];
  /** Whether a star is `COLUMNS(...)`. */
  columns?: boolean;
  filter?: AstNode | null;
}

/** SQL that is refused whatever columns its input has. */
export class UnsupportedSql extends Problem {
  constructor(setting: string, message: string) {
    super('invalid', 'InvalidSpec', `${setting}: ${message}`);
  }
}

export function invalidSql(message: string): Problem {
  return invalidSetting('sql', message);
}

export async function parseQuery(database: Database, sql: string): Promise<AstNode> {
  const result = await database.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)::VARCHAR', [sql]);
  // Locations can be too large for a JavaScript number, and are not needed.
  const parsed = JSON.parse(result.getRowsJS()[0][0] as string, (key, value: unknown) =>
    key.startsWith('query_location') ? undefined : value,
  ) as {
    error_type?: string;
    error_message?: string;
    position?: string;
    statements?: { node: AstNode }[];
  };
  if (parsed.error_type === 'parser')
    throw invalidSql(`at character ${Number(parsed.position ?? 0) + 1}: ${parsed.error_message}`);
  if (parsed.statements?.length !== 1) throw invalidSql('must be a single SELECT');
  return parsed.statements[0].node;
}

export async function printQuery(database: Database, node: AstNode): Promise<string> {
  const tree = JSON.stringify({ error: false, statements: [{ node, named_param_map: [] }] });
  return (await database.runAndReadAll('SELECT json_deserialize_sql($1::JSON)', [tree])).getRowsJS()[0][0] as string;
}

/** The nodes directly below one, through any plain objects and lists in between. */
export function childrenOf(node: AstNode): AstNode[] {
  const below = (value: unknown): AstNode[] => {
    if (typeof value !== 'object' || value === null) return [];
    return typeof (value as AstNode).type === 'string' ? [value as AstNode] : Object.values(value).flatMap(below);
  };
  return Object.values(node).flatMap(below);
}

/** A node and all below it, but not below those that `enter` turns down. */
export function* walk(node: AstNode, enter: (node: AstNode) => boolean = (): boolean => true): Generator<AstNode> {
  yield node;
  if (enter(node)) for (const child of childrenOf(node)) yield* walk(child, enter);
}

/** The parts of an expression that belong to its own query. */
export function partsOf(expression: AstNode): AstNode[] {
  return [...walk(expression, (node) => !node.type.endsWith('_NODE'))];
}

export function columnRef(names: string[], alias = ''): AstNode {
  return { class: 'COLUMN_REF', type: 'COLUMN_REF', alias, column_names: names };
}

export function tableRef(name: string): AstNode {
  return { type: 'BASE_TABLE', alias: '', table_name: name, column_name_alias: [], qualified_name: { path: [name] } };
}

/** Turns a node into another, where it stands. */
export function replaceNode(node: AstNode, other: AstNode): void {
  for (const key of Object.keys(node)) delete node[key as keyof AstNode];
  Object.assign(node, other);
}

export function isTable(node: AstNode, name: string): boolean {
  return node.type === 'BASE_TABLE' && node.table_name?.toLowerCase() === name;
}

export function reads(node: AstNode, table: string): boolean {
  for (const part of walk(node)) if (isTable(part, table)) return true;
  return false;
}

export function functionName(node: AstNode): string | undefined {
  return node.class === 'FUNCTION' ? node.function_name?.toLowerCase() : undefined;
}
