import { DocumentError, type Place } from '../documents/place.ts';
import { isNull, type Tree } from '../documents/tree.ts';
import type { Notes } from './notes.ts';
import type { Resolved, Variables } from './variables.ts';

/** A password on its way to a Secret. It has no text where the input does not hold it in the clear. */
export class Password {
  readonly place: Place;
  readonly text: string | undefined;

  constructor(place: Place, text: string | undefined) {
    this.place = place;
    this.text = text;
  }
}

export interface Context {
  notes: Notes;
  variables: Variables;
}

export interface Property {
  name: string;
  text: string;
  place: Place;
}

/** Nested names become dotted ones, as upstream's loader makes them. */
export function flatten(tree: Tree | undefined, name = '', place = tree?.place): Property[] {
  if (!tree || !place || isNull(tree)) return [];
  if (tree.kind === 'scalar') return name ? [{ name, text: tree.text, place }] : [];
  if (tree.kind === 'mapping')
    return [...tree.entries].flatMap(([key, entry]) =>
      flatten(entry.value, name ? `${name}.${key}` : key, entry.key.place),
    );
  const items = tree.items.map((item) => {
    if (item.kind !== 'scalar') throw new DocumentError(item.place, `${name} is given more than once`);
    return item.text;
  });
  return [{ name, text: items.join(','), place }];
}

/** The settings of one actor or table. Whatever nobody takes is reported, so nothing is dropped silently. */
export class Properties {
  readonly place: Place;
  readonly notes: Notes;
  private readonly variables: Variables;
  private readonly all = new Map<string, Property & { resolved: Resolved }>();
  private readonly taken = new Set<string>();

  constructor(properties: Property[], place: Place, { notes, variables }: Context) {
    this.place = place;
    this.notes = notes;
    this.variables = variables;
    for (const property of properties)
      this.all.set(property.name, { ...property, resolved: variables.resolve(property.text, property.place) });
  }

  has(name: string): boolean {
    return this.all.has(name);
  }

  /** The names that start so, and that nobody has taken. */
  under(prefix: string): string[] {
    return [...this.all.keys()].filter((name) => name.startsWith(prefix) && !this.taken.has(name));
  }

  /** The name as it is written, for Spark's options, which ignore letter case. */
  spelling(...names: string[]): string {
    const written = [...this.all.keys()];
    return (
      names.flatMap((name) => written.filter((other) => other.toLowerCase() === name.toLowerCase()))[0] ?? names[0]
    );
  }

  /** Where a setting is, or the first one below it, or else the actor. */
  placeOf(name: string): Place {
    const below = (): Property | undefined =>
      [...this.all.values()].find((property) => property.name.startsWith(`${name}.`));
    return (this.all.get(name) ?? below())?.place ?? this.place;
  }

  /** With its spaces, for a separator. */
  takeExact(name: string): string | undefined {
    const property = this.all.get(name);
    if (!property) return undefined;
    this.taken.add(name);
    for (const variable of property.resolved.computed)
      this.notes.toDo(
        property.place,
        `upstream computed \${${variable}}, and it is copied as written; give its value with --var`,
      );
    return this.variables.need(property.resolved, property.place);
  }

  take(name: string): string | undefined {
    return this.takeExact(name)?.trim() || undefined;
  }

  takeFlag(name: string): boolean | undefined {
    const text = this.take(name);
    return text === undefined ? undefined : text.toLowerCase() === 'true';
  }

  /** The rest of each name that starts so, with its value. */
  takeAll(prefix: string): Record<string, string | undefined> {
    return Object.fromEntries(this.under(prefix).map((name) => [name.slice(prefix.length), this.take(name)]));
  }

  /** A password's variables need no value, as it goes into no manifest. `extract` finds it in a longer text. */
  takePassword(name: string, extract = (text: string): string | undefined => text): Password | undefined {
    const property = this.all.get(name);
    if (!property) return undefined;
    this.taken.add(name);
    const { text, missing, computed } = property.resolved;
    if (text.trim() === '') return undefined;
    return new Password(property.place, missing.length + computed.length > 0 ? undefined : extract(text));
  }

  /** Reports each of these that is given, and has not been taken. */
  drop(names: string[], why: string): void {
    for (const name of names.filter((wanted) => this.has(wanted) && !this.taken.has(wanted))) {
      this.taken.add(name);
      this.notes.dropped(this.placeOf(name), `${name}: ${why}`);
    }
  }

  dropRest(why = 'there is no such setting here'): void {
    this.drop(this.under(''), why);
  }
}
