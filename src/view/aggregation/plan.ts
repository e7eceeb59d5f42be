import {
  aggregatesRows,
  propagateRowIds,
  propagateThroughTable,
  checkClauses,
  isAggregateCall,
  NotRowWise,
  type StreamedTable,
} from '../sql/analysis/row-wise.ts';
import {
  replaceNode,
  childrenOf,
  columnRef,
  functionName,
  partsOf,
  reads,
  type AstNode,
  tableRef,
  walk,
} from '../sql/analysis/ast.ts';
import { isClockKeyword } from '../sql/analysis/unstable.ts';

/** The table of merged groups, from which the user's columns are worked out. */
export const GROUPS = '__sinkwright_groups';

/** For each aggregate that can be computed in parts, the one that merges the parts. */
const MERGED_BY = new Map([
  ...['count', 'count_star', 'count_if', 'countif', 'sum'].map((name): [string, string] => [name, 'sum']),
  ...['min', 'max', 'bool_and', 'bool_or', 'bit_and', 'bit_or', 'bit_xor'].map((name): [string, string] => [
    name,
    name,
  ]),
]);

/**
 * An aggregation, split so that it can be kept up a segment at a time. The order of `keys` and `totals` is the layout of
 * stored state: for a given query it must never change.
 */
export interface AggregationPlan {
  /** Over one segment. Its columns include the keys and totals, by name. */
  partial: AstNode;
  /** What `partial` computes for each row before it groups them. */
  ungrouped: AstNode;
  keys: string[];
  totals: { name: string; mergedBy: string }[];
  /** The user's aggregate calls, as SQL over the totals. */
  values: { name: string; sql: string }[];
  /** The user's columns over `GROUPS`, which holds the keys and values, and then `ROW_ID`. */
  final: AstNode;
}

function renamed(call: AstNode, name: string, alias: string): AstNode {
  return { ...structuredClone(call), function_name: name, qualified_name: { path: [name] }, alias };
}

/** The `SELECT` that groups, below any that only reshape its result. */
export function findAggregation(root: AstNode, streamed: StreamedTable): AstNode | undefined {
  let filtered = false;
  for (let node: AstNode | undefined = root; node; node = node.from_table?.subquery?.node) {
    if (aggregatesRows(node, streamed.aggregates)) {
      if (filtered) throw new NotRowWise('a WHERE over groups, which is HAVING,');
      return node;
    }
    filtered ||= Boolean(node.where_clause);
  }
  return undefined;
}

class Splitter {
  readonly plan: Pick<AggregationPlan, 'keys' | 'totals' | 'values'> = { keys: [], totals: [], values: [] };
  /** Columns added to the partial query. */
  readonly added: AstNode[] = [];
  /** Names of earlier columns that hold aggregates, which later ones may use. */
  readonly aggregateAliases = new Set<string>();
  private readonly aggregates: ReadonlySet<string>;

  constructor(aggregates: ReadonlySet<string>) {
    this.aggregates = aggregates;
  }

  holdsAggregate(expression: AstNode): boolean {
    return partsOf(expression).some(
      ({ column_names: names, ...part }) =>
        isAggregateCall(part, this.aggregates) ||
        (names?.length === 1 && this.aggregateAliases.has(names[0].toLowerCase())),
    );
  }

  key(expression: AstNode): string {
    // Stored groups are told apart by their bytes.
    if (expression.class === 'COLLATE') throw new NotRowWise('a group with COLLATE, unlike one by lower(),');
    const name = `__key${this.plan.keys.length}`;
    this.plan.keys.push(name);
    this.added.push({ ...structuredClone(expression), alias: name });
    return name;
  }

  /** Rewrites an expression, in place, to read keys and merged values. */
  split(expression: AstNode): void {
    const { alias } = expression;
    if (isAggregateCall(expression, this.aggregates)) {
      replaceNode(expression, columnRef([this.value(expression)], alias));
    } else if (this.holdsAggregate(expression) || !expression.class) {
      for (const child of childrenOf(expression)) this.split(child);
    } else if (partsOf(expression).some((part) => part.column_names && !isClockKeyword(part))) {
      replaceNode(expression, columnRef([this.key(expression)], alias));
    }
  }

  private value(call: AstNode): string {
    const aggregate = functionName(call) ?? '';
    if (call.distinct && aggregate !== 'min' && aggregate !== 'max') throw new NotRowWise(`${aggregate}(DISTINCT ...)`);
    const isMean = aggregate === 'avg' || aggregate === 'mean';
    const sql = isMean
      ? `${this.total(call, 'sum')}::DOUBLE / nullif(${this.total(call, 'count')}, 0)`
      : this.total(call, aggregate);
    const name = `__value${this.plan.values.length}`;
    this.plan.values.push({ name, sql });
    return name;
  }

  private total(call: AstNode, aggregate: string): string {
    const mergedBy = MERGED_BY.get(aggregate);
    if (!mergedBy)
      throw new NotRowWise(`${aggregate}, whose parts cannot be merged as those of count, sum, min, max and avg can,`);
    const name = `__total${this.plan.totals.length}`;
    this.plan.totals.push({ name, mergedBy });
    this.added.push(renamed(call, aggregate, name));
    return name;
  }
}

function namesOutsideAggregates(expression: AstNode, { aggregates }: StreamedTable): string[] {
  return [...walk(expression, (part) => !isAggregateCall(part, aggregates))].flatMap(({ column_names: names }) =>
    names?.length === 1 ? names[0].toLowerCase() : [],
  );
}

/** Takes a tree apart. `node` is the one in it that `findAggregation` gave. */
export function planAggregation(root: AstNode, node: AstNode, streamed: StreamedTable): AggregationPlan {
  checkClauses(node, streamed.table);
  if ((node.group_sets?.length ?? 0) > 1) throw new NotRowWise('ROLLUP, CUBE or GROUPING SETS');
  if (!node.from_table || !reads(node.from_table, streamed.table))
    throw new NotRowWise(`a SELECT that does not read ${streamed.table}`);
  propagateThroughTable(structuredClone(node.from_table), streamed);
  const items = node.select_list ?? [];
  if (items.flatMap(partsOf).some((part) => part.class === 'STAR')) throw new NotRowWise('* beside an aggregation');

  const splitter = new Splitter(streamed.aggregates);
  // The user's own columns stay in front, so that GROUP BY finds them by number or name.
  const partial = structuredClone(node);
  const perRow: AstNode[] = [];
  const grouped = (node.group_expressions ?? []).flatMap((group) => namesOutsideAggregates(group, streamed));
  for (const [index, item] of items.entries()) {
    // DuckDB would take such a name for the input's column.
    const shadowed = grouped.find(
      (name) => splitter.aggregateAliases.has(name) && namesOutsideAggregates(item, streamed).includes(name),
    );
    if (shadowed) throw new NotRowWise(`${shadowed}, which names both an aggregate and a grouped column,`);
    const aggregated = splitter.holdsAggregate(item);
    if (!aggregated) perRow.push(structuredClone(item));
    splitter.split(item);
    if (aggregated && item.alias) splitter.aggregateAliases.add(item.alias.toLowerCase());
    item.alias ||= partial.select_list?.[index].column_names?.at(-1) ?? '';
  }
  for (const group of node.group_expressions ?? []) if (group.class !== 'CONSTANT') splitter.key(group);
  partial.select_list?.push(...splitter.added);

  for (const added of splitter.added) {
    if (!isAggregateCall(added, streamed.aggregates)) perRow.push(added);
    else if (!added.filter) perRow.push(...childrenOf(added).filter((child) => child.class && child.class !== 'STAR'));
  }

  const noGroups = {
    group_expressions: [],
    group_sets: [],
    aggregate_handling: 'STANDARD_HANDLING',
  };
  const ungrouped = structuredClone({ ...partial, select_list: perRow, ...noGroups });
  Object.assign(node, { from_table: tableRef(GROUPS), where_clause: null, ...noGroups });
  propagateRowIds(root, { ...streamed, table: GROUPS, rowColumn: 'rowid' });
  return { ...splitter.plan, partial, ungrouped, final: root };
}
