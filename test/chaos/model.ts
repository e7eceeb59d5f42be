// What a store must hold, worked out from the input alone. It imports nothing of the product.

/** Every row of a campaign has these columns, all as text. */
export interface Row {
  op: '+I' | '-D';
  id: string | null;
  /** Counts up through a writer's input, so it names the row. */
  seq: string;
  amount: string;
  group: string;
}

export const COLUMNS = ['op', 'id', 'seq', 'amount', 'group'] as const;
/** An amount that no schema can cast. */
export const MALFORMED = 'many';
/** The amount that a writer's SQL leaves out. */
export const UNWANTED = '0';

/** By key: the fields or cells. */
export type Table = Record<string, Record<string, string>>;

export interface Rules {
  /**
   * `changes`: inserts and deletes by `id`. `events`: generated keys. `totals`: a count and a sum by `group`.
   * `members`: the ids of each `group`, scored by `amount` in a sorted set.
   */
  work: 'changes' | 'events' | 'totals' | 'members';
  model?: 'hash' | 'string' | 'set' | 'zset';
  filtered?: boolean;
}

export interface Difference {
  kind: 'lost' | 'extra' | 'stale' | 'wrong';
  key: string;
  expected?: object;
  found?: object;
}

/** Whether the first of these rows may have reached the store after the second. */
export type Overtaken = (earlier: Row, last: Row) => boolean;

function fate(row: Row, { work, filtered }: Rules): 'rowsRejected' | 'rowsFiltered' | 'rowsWritten' {
  if (row.amount === MALFORMED) return 'rowsRejected';
  if (filtered && row.amount === UNWANTED) return 'rowsFiltered';
  return (work === 'changes' || work === 'members') && row.id === null ? 'rowsRejected' : 'rowsWritten';
}

/** An aggregation's `rowsWritten` counts groups, and depends on how its batches fell. */
export function expectedCounts(rows: Row[], rules: Rules): Record<string, number> {
  const counts = { rowsRead: rows.length, rowsWritten: 0, rowsRejected: 0, rowsFiltered: 0 };
  for (const row of rows) counts[fate(row, rules)]++;
  return rules.work === 'totals' ? { rowsRead: counts.rowsRead, rowsRejected: counts.rowsRejected } : counts;
}

const stored = ({ op, seq, amount, group }: Row) => (op === '-D' ? undefined : { seq, amount, group });
const text = (fields?: object) => JSON.stringify(Object.entries(fields ?? {}).sort());

function compareTables(expected: Partial<Table>, table: Table): Difference[] {
  return [...new Set([...Object.keys(expected), ...Object.keys(table)])]
    .filter((key) => text(expected[key]) !== text(table[key]))
    .map((key) => ({
      kind: !table[key] ? 'lost' : expected[key] ? 'wrong' : 'extra',
      key,
      expected: expected[key],
      found: table[key],
    }));
}

function compareChanges(rows: Row[], table: Table, overtaken: Overtaken) {
  const histories = Map.groupBy(rows, (row) => row.id!);
  const expected = Object.fromEntries([...histories].map(([id, history]) => [id, stored(history.at(-1)!)]));
  const differences: Difference[] = [];
  let late = 0;
  for (const difference of compareTables(expected, table)) {
    const history = histories.get(difference.key) ?? [];
    const older = history.filter((row) => text(stored(row)) === text(difference.found));
    if (older.some((row) => overtaken(row, history.at(-1)!))) late++;
    else differences.push(older.length > 0 ? { ...difference, kind: 'stale' } : difference);
  }
  return { differences, late };
}

/** A generated key cannot be foretold, so rows are matched by `seq`, and a second copy keeps its own key. */
function compareEvents(rows: Row[], table: Table): Difference[] {
  const bySeq: Table = {};
  for (const [key, fields] of Object.entries(table)) bySeq[bySeq[fields.seq] ? key : fields.seq] = fields;
  return compareTables(Object.fromEntries(rows.map((row) => [row.seq, stored(row)])), bySeq);
}

function compareTotals(rows: Row[], table: Table): Difference[] {
  const totals = [...Map.groupBy(rows, (row) => row.group)].map(([group, members]) => [
    group,
    { seen: String(members.length), total: String(members.reduce((sum, row) => sum + Number(row.amount), 0)) },
  ]);
  return compareTables(Object.fromEntries(totals), table);
}

function compareMembers(rows: Row[], { model }: Rules, table: Table): Difference[] {
  const sets: Table = {};
  for (const { group, id, amount } of rows) (sets[group] ??= {})[id!] = model === 'zset' ? amount : '';
  return compareTables(sets, table);
}

/** `late` counts the keys whose older value `overtaken` accounts for. */
export function compare(rows: Row[], rules: Rules, table: Table, overtaken: Overtaken = () => false) {
  const written = rows.filter((row) => fate(row, rules) === 'rowsWritten');
  if (rules.work === 'changes') return compareChanges(written, table, overtaken);
  if (rules.work === 'members') return { differences: compareMembers(written, rules, table), late: 0 };
  return { differences: (rules.work === 'events' ? compareEvents : compareTotals)(written, table), late: 0 };
}
