import { type AstNode, columnRef, walk } from './ast.ts';

const SCHEMAS = ['main', 'system', 'pg_catalog', 'information_schema'];

/**
 * Rewrites each `name.upper()` as `upper(name)`. DuckDB parses the first as a function of the schema `name`, so
 * nothing that reads the tree would see the column.
 */
export function unchainCalls(root: AstNode): void {
  for (const node of walk(root)) {
    const receiver = node.class === 'FUNCTION' ? node.qualified_name?.path.slice(0, -1) : undefined;
    if (!receiver?.length || SCHEMAS.includes(receiver.at(-1)!.toLowerCase())) continue;
    Object.assign(node, {
      schema: '',
      catalog: '',
      qualified_name: { path: [node.function_name] },
      arguments: [{ name: '', expression: columnRef(receiver) }, ...(node.arguments ?? [])],
    });
  }
}
