// Follows the input's columns through a row-wise query.
import { plainName } from '../../../formats/changes/change-event.ts';
import { type InputColumns, union } from '../../changes/lineage.ts';
import { childrenOf, functionName, isTable, partsOf, reads, type AstNode, walk } from './ast.ts';
import { SOURCE } from './tables.ts';

/** The further parts of DuckDB's syntax tree that are read here. */
export interface ClauseNode extends AstNode {
  condition?: AstNode | null;
  is_implicit?: boolean;
  syntax_type?: string;
  lhs?: AstNode;
  literal?: { kind: string; text: string };
}

interface TracedColumn {
  /** Empty where DuckDB makes one up. */
  name: string;
  inputs: InputColumns;
  copiedFrom?: string;
  /** The input column whose value it has as it is, spelt as the SQL spells it. */
  sameAs?: string;
}

interface TracedRelation {
  alias: string;
  columns: TracedColumn[];
  followsInput?: boolean;
}

/** A part of a query that can drop a row, or fail on it. */
export interface Restriction {
  kind: 'where' | 'join' | 'unnest';
  node: ClauseNode;
  inputs: InputColumns;
  /** Unset for an outer join. */
  dropsRows: boolean;
}

/** In the order in which a name is looked for. */
type Scope = readonly TracedRelation[];

function inputsOfAll(relations: Scope, wanted = (_column: TracedColumn): boolean => true): InputColumns {
  return union(relations.flatMap(({ columns }) => columns.filter(wanted).map(({ inputs }) => inputs)));
}

export function unnamedInputs(relations: Scope): InputColumns {
  return inputsOfAll(relations, ({ name }) => name === '');
}

function addInputs(relations: Scope, inputs: InputColumns): void {
  for (const column of relations.flatMap(({ columns }) => columns)) column.inputs = union([column.inputs, inputs]);
}

function renamedTo(name: string, { inputs, sameAs }: TracedColumn): TracedColumn {
  return { name, inputs, sameAs };
}

function lookUp(
  path: readonly string[],
  scope: Scope,
): { name: string; relation?: TracedRelation; searched: Scope; column?: TracedColumn } {
  const [first, second] = path.map(plainName);
  const relation = scope.find(({ alias }) => alias === first);
  const [name, searched] = relation && path.length > 1 ? [second, [relation]] : [first, scope];
  return {
    name,
    relation,
    searched,
    column: searched.flatMap(({ columns }) => columns).find((each) => each.name === name),
  };
}

function sameAs({ column_names: path }: AstNode, scope: Scope): string | undefined {
  const spelling = path?.at(-1) ?? '';
  const column = path && lookUp(path, scope).column;
  if (column?.name !== plainName(spelling)) return undefined;
  return column.copiedFrom === column.name ? spelling : column.sameAs;
}

function conjuncts(expression: AstNode): AstNode[] {
  return expression.type === 'CONJUNCTION_AND' ? childrenOf(expression).flatMap(conjuncts) : [expression];
}

export class ColumnTracer {
  readonly restrictions: Restriction[] = [];
  private readonly tables: ReadonlyMap<string, readonly string[]>;
  private readonly isOpen: boolean;

  /** `tables` has the columns of `source` and of each lookup. With `isOpen`, `source` may have others. */
  constructor(tables: ReadonlyMap<string, readonly string[]>, isOpen: boolean) {
    this.tables = tables;
    this.isOpen = isOpen;
  }

  query(node: AstNode, outer: Scope = []): TracedRelation {
    if (!node.select_list) return this.setOperation(node, outer);
    const crossJoins: { node: AstNode; joined: Scope }[] = [];
    const from = node.from_table ? this.table(node.from_table, outer, crossJoins) : [];
    const where = node.where_clause ? conjuncts(node.where_clause) : [];
    const inWhere = (scope: Scope): InputColumns => union(where.map((part) => this.inputsOf(part, scope)));
    // The condition of a join by commas is in the WHERE.
    for (const { node: join, joined } of crossJoins) {
      const inputs = inWhere([...from, ...outer]);
      addInputs(joined, inputs);
      this.restrictions.push({ kind: 'join', node: join, inputs, dropsRows: false });
    }

    const result: TracedRelation = { alias: '', columns: [] };
    const scope = [...from, result, ...outer];
    for (const item of node.select_list) this.select(item, from, scope, result);
    if (!reads(node, SOURCE)) {
      // A subquery over lookups: all that it reads of the row decides each of its values.
      const clauses = childrenOf(node).filter((child) => child.class);
      const inputs = union([inputsOfAll(from), ...clauses.map((clause) => this.inputsOf(clause, scope))]);
      addInputs([result], inputs);
      return result;
    }
    for (const part of where)
      this.restrictions.push({ kind: 'where', node: part, inputs: this.inputsOf(part, scope), dropsRows: true });
    for (const call of node.select_list.flatMap(partsOf).filter((part) => functionName(part) === 'unnest'))
      this.restrictions.push({ kind: 'unnest', node: call, inputs: this.inputsOf(call, scope), dropsRows: true });
    return result;
  }

  private setOperation(node: AstNode, outer: Scope): TracedRelation {
    const branches = childrenOf(node)
      .filter(({ type }) => type.endsWith('_NODE'))
      .map((branch) => this.query(branch, outer));
    const byName = node.setop_type === 'UNION_BY_NAME';
    const first = branches.at(0)?.columns ?? [];
    const aligned = branches.every(({ columns }) => columns.length === first.length);
    const columns = (byName ? branches.flatMap((branch) => branch.columns) : first).map((column, index) => ({
      ...column,
      sameAs: branches.every((branch) => branch.columns.at(index)?.sameAs === column.sameAs)
        ? column.sameAs
        : undefined,
      inputs: byName
        ? inputsOfAll(branches, ({ name }) => name === column.name)
        : aligned
          ? union(branches.map((branch) => branch.columns[index].inputs))
          : inputsOfAll(branches),
    }));
    return { alias: '', columns, followsInput: branches.some(({ followsInput }) => followsInput) };
  }

  private select(item: ClauseNode, from: Scope, scope: Scope, into: TracedRelation): void {
    if (item.class !== 'STAR' || item.columns) {
      const name = plainName(item.alias || (item.column_names?.at(-1) ?? ''));
      const expands = partsOf(item).some((part: ClauseNode) => part.columns);
      if (expands) into.followsInput ||= from.some(({ followsInput }) => followsInput);
      into.columns.push({ name: expands ? '' : name, inputs: this.inputsOf(item, scope), sameAs: sameAs(item, scope) });
      return;
    }
    for (const { alias, columns, followsInput } of from) {
      if (item.relation_name && plainName(item.relation_name) !== alias) continue;
      into.followsInput ||= followsInput;
      const qualified = item.qualified_exclude_list?.filter(({ table }) => plainName(table) === alias) ?? [];
      const excluded = [...(item.exclude_list ?? []), ...qualified.map(({ column }) => column)].map(plainName);
      for (const column of columns.filter(({ name }) => !excluded.includes(name))) {
        const replaced = item.replace_list?.find(({ key }) => plainName(key) === column.name);
        const renamed = item.rename_list?.find(({ key }) => plainName(key.column) === column.name);
        if (replaced) into.columns.push({ name: column.name, inputs: this.inputsOf(replaced.value, scope) });
        else into.columns.push(renamed ? renamedTo(plainName(renamed.value), column) : { ...column });
      }
    }
  }

  /** The side that reads `source` comes first, since a name that both sides have is in `USING`. */
  private table(node: ClauseNode, outer: Scope, crossJoins: { node: AstNode; joined: Scope }[]): TracedRelation[] {
    const alias = plainName(node.alias || (node.table_name ?? ''));
    const named = (relation: Omit<TracedRelation, 'alias'>): TracedRelation[] => {
      const names = node.column_name_alias?.map(plainName) ?? [];
      const columns = relation.columns.map((column, at) => (at < names.length ? renamedTo(names[at], column) : column));
      return [{ ...relation, alias, columns }];
    };
    if (node.type === 'BASE_TABLE') {
      const isSource = isTable(node, SOURCE);
      const columns = (this.tables.get(plainName(node.table_name ?? '')) ?? []).map((name) =>
        isSource
          ? { name, inputs: new Set([name]), copiedFrom: name, sameAs: name }
          : { name, inputs: new Set<string>() },
      );
      return named({ columns, followsInput: isSource });
    }
    if (node.subquery) return named(this.query(node.subquery.node, outer));
    if (node.type !== 'JOIN' || !node.left || !node.right) {
      const inputs = union(childrenOf(node).map((child) => this.inputsOf(child, outer)));
      return named({ columns: [...(node.column_name_alias ?? []), ''].map(() => ({ name: '', inputs })) });
    }

    const left = this.table(node.left, outer, crossJoins);
    const right = this.table(node.right, [...left, ...outer], crossJoins);
    const [streamed, joined] = reads(node.right, SOURCE) ? [right, left] : [left, right];
    const joinedNames = joined.flatMap(({ columns }) => columns.map(({ name }) => name));
    const shared = node.ref_type === 'NATURAL' ? joinedNames : (node.using_columns?.map(plainName) ?? []);
    const inputs = union([
      inputsOfAll(joined),
      inputsOfAll(streamed, ({ name }) => shared.includes(name)),
      ...(node.using_columns ?? []).map((name) => this.resolve([name], streamed)),
      node.condition ? this.inputsOf(node.condition, [...streamed, ...joined, ...outer]) : [],
    ]);
    addInputs(joined, inputs);
    if (reads(node, SOURCE)) {
      const dropsRows = !['LEFT', 'RIGHT'].includes(node.join_type ?? '');
      this.restrictions.push({ kind: 'join', node, inputs, dropsRows });
      if (node.ref_type === 'CROSS' && node.right.type !== 'TABLE_FUNCTION') crossJoins.push({ node, joined });
    }
    const both = ['SEMI', 'ANTI'].includes(node.join_type ?? '') ? streamed : [...streamed, ...joined];
    if (!node.alias) return both;
    const followsInput = both.some((relation) => relation.followsInput);
    return named({ columns: both.flatMap(({ columns }) => columns), followsInput });
  }

  private inputsOf(expression: ClauseNode, scope: Scope): InputColumns {
    if (expression.column_names) return this.resolve(expression.column_names, scope);
    if (expression.class === 'STAR' || expression.class === 'POSITIONAL_REFERENCE') return inputsOfAll(scope);
    if (expression.type.endsWith('_NODE')) return inputsOfAll([this.query(expression, scope)]);
    const parameters = expression.syntax_type === 'LAMBDA_KEYWORD' && expression.lhs ? [...walk(expression.lhs)] : [];
    const names = parameters.flatMap((part) => part.column_names ?? []);
    const inner = [{ alias: '', columns: names.map((name) => ({ name: plainName(name), inputs: new Set<string>() })) }];
    return union(childrenOf(expression).map((child) => this.inputsOf(child, [...inner, ...scope])));
  }

  private resolve(path: readonly string[], scope: Scope): InputColumns {
    const { name, relation, searched, column } = lookUp(path, scope);
    if (column) return column.inputs;
    if (relation && path.length === 1) return inputsOfAll([relation]);
    return union([unnamedInputs(searched), this.isOpen ? [name] : []]);
  }
}
