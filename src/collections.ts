/** Small helpers over arrays and maps that the standard library of Node 20 lacks. */

/** Unwraps a lookup that cannot miss; a miss is a bug in the caller. */
export function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("a value that must exist is missing");
  return value;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) remember(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** Keeps the first item of each key, in order. */
export function distinctBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): T[] {
  const seen = new Map<K, T>();
  for (const item of items) remember(seen, keyOf(item), () => item);
  return [...seen.values()];
}

/** Draws no more items than it gives. `count` must be positive. */
export function take<T>(items: Iterable<T>, count: number): T[] {
  const taken: T[] = [];
  for (const item of items) if (taken.push(item) >= count) break;
  return taken;
}

/** The table's entry for a key, computed on first use. */
export function remember<K, V>(table: Map<K, V>, key: K, compute: () => V): V {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as V;
  const value = compute();
  table.set(key, value);
  return value;
}

/** Computes on first use, and once. */
export function lazily<T>(compute: () => T): () => T {
  let known: { readonly value: T } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}
