import type { Place } from './place.ts';

/** A YAML, JSON or XML document, in which every part knows where it was written. */
export type Tree = Scalar | List | Mapping;

export interface Scalar {
  kind: 'scalar';
  place: Place;
  /** As typed, so that `007` is still that. */
  text: string;
  /** As `kubectl` reads it. */
  value: string | number | boolean | null;
}

export interface List {
  kind: 'list';
  place: Place;
  items: Tree[];
}

export interface Mapping {
  kind: 'mapping';
  place: Place;
  entries: Map<string, Entry>;
}

export interface Entry {
  key: Scalar;
  value: Tree;
  /** It has no colon, like the `b` of `{from: a,b}`, and so its value is null. */
  bare?: boolean;
}

export const MAX_DEPTH = 100;

export function childOf(tree: Tree | undefined, key: string | number): Tree | undefined {
  if (tree?.kind === 'list') return tree.items[Number(key)];
  return tree?.kind === 'mapping' ? tree.entries.get(String(key))?.value : undefined;
}

export function isNull(tree: Tree): boolean {
  return tree.kind === 'scalar' && tree.value === null;
}

/** Plain data. A field that is null is left out, as Kubernetes leaves it out. */
export function valueOf(tree: Tree): unknown {
  if (tree.kind === 'scalar') return tree.value;
  if (tree.kind === 'list') return tree.items.map(valueOf);
  return Object.fromEntries(
    [...tree.entries].filter(([, { value }]) => !isNull(value)).map(([key, { value }]) => [key, valueOf(value)]),
  );
}

/** Where a field is named; for one that is absent, where the nearest of its parents is. */
export function placeOf(root: Tree, path: readonly (string | number)[]): Place {
  let [tree, place] = [root, root.place];
  for (const key of path) {
    const child = childOf(tree, key);
    if (!child) break;
    place = (tree.kind === 'mapping' ? tree.entries.get(String(key))?.key.place : undefined) ?? child.place;
    tree = child;
  }
  return place;
}
