import { functionName, type AstNode, walk } from './ast.ts';

/** Functions whose value differs on a replay. */
const UNSTABLE = new Set(
  `random uuid uuidv4 uuidv7 gen_random_uuid nextval now today ago transaction_timestamp current_date current_time
   current_timestamp get_current_time get_current_timestamp localtime localtimestamp current_localtime current_localtimestamp
   txid_current current_query_id current_transaction_id`.split(/\s+/),
);

/** DuckDB parses these as column names. */
export function isClockKeyword({ column_names: names }: AstNode): boolean {
  return names?.length === 1 && /^(current_(date|time|timestamp)|localtime(stamp)?)$/i.test(names[0]);
}

/** Whether a node's value can differ from one call to the next. */
export function isVolatile(node: AstNode): boolean {
  return /^(random|uuid(v\d)?|gen_random_uuid|nextval)$/.test(functionName(node) ?? '');
}

function isUnstable(expression: AstNode, unstableNames: ReadonlySet<string>): boolean {
  return [...walk(expression)].some((part) => {
    const column = part.column_names?.at(-1)?.toLowerCase() ?? '';
    return UNSTABLE.has(functionName(part) ?? '') || isClockKeyword(part) || unstableNames.has(column);
  });
}

/**
 * Which of a query's result columns come from the clock or from chance. Columns are followed through subqueries by
 * name alone, which can only err towards yes.
 */
export function unstableColumns(root: AstNode, names: readonly string[]): Set<string> {
  const unstable = new Set<string>();
  const queries = [...walk(root)].filter((node) => node.select_list ?? node.subquery).reverse();
  for (const node of queries) {
    const items = node.select_list ?? node.subquery?.node.select_list ?? [];
    const byPosition = node === root && items.length === names.length ? names : (node.column_name_alias ?? []);
    for (const [index, item] of items.entries()) {
      const replaced = item.class === 'STAR' ? item.replace_list : undefined;
      for (const { key, value } of replaced ?? [{ key: byPosition.at(index) ?? item.alias ?? '', value: item }]) {
        if (key && isUnstable(value, unstable)) unstable.add(key.toLowerCase());
      }
    }
  }
  return new Set(names.filter((name) => unstable.has(name.toLowerCase())));
}
