import { type Column, nullColumn } from '../columns/batch.ts';
import { STRING } from '../columns/types.ts';
import { plainName } from '../formats/changes/change-event.ts';
import { groupBy } from '../support/group-by.ts';

/** For each name of the order, its place among `names` or -1. As for a schema, letter case and padding may differ. */
export function placesOf(order: readonly string[], names: readonly string[]): number[] {
  const exact = groupBy(names.keys(), (index) => names[index]);
  const places = order.map((name) => exact.get(name)?.shift() ?? -1);
  const alike = groupBy([...exact.values()].flat(), (index) => plainName(names[index]));
  return places.map((place, index) => {
    const candidates = place < 0 ? alike.get(plainName(order[index])) : undefined;
    return candidates?.length === 1 ? candidates.pop()! : place;
  });
}

/** The columns of these names, in their order. One that is absent is a JSON key that every row lacks. */
export function columnsNamed(names: readonly string[], columns: readonly Column[], rowCount: number): Column[] {
  const byName = groupBy(columns, ({ name }) => name);
  let nulls: Column | undefined;
  return names.map(
    (name) =>
      byName.get(name)?.shift() ?? {
        ...(nulls ??= nullColumn({ name, type: STRING }, rowCount)),
        name,
        isJsonKey: true,
      },
  );
}
