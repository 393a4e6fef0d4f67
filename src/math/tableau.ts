/** The rows of a simplex tableau: sparse, and fraction-free so that a pivot costs one gcd per row. */
import { gcd } from "./rational.js";

/** `denominator · basic = Σ entries[i] · columns[i]`, with columns ascending and a positive denominator. */
export interface Row {
  readonly columns: readonly number[];
  readonly entries: readonly bigint[];
  readonly denominator: bigint;
}

export const unitRow = (column: number): Row => ({ columns: [column], entries: [1n], denominator: 1n });
export const EMPTY_ROW: Row = { columns: [], entries: [], denominator: 1n };

export function entryAt(row: Row, column: number): bigint {
  let low = 0;
  let high = row.columns.length - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    const found = row.columns[middle] as number;
    if (found === column) return row.entries[middle] as bigint;
    if (found < column) low = middle + 1;
    else high = middle - 1;
  }
  return 0n;
}

/** `row + (numerator / row.denominator) · other`, leaving out the column `dropped`. */
export function addRow(row: Row, numerator: bigint, other: Row, dropped: number = -1): Row {
  const columns: number[] = [];
  const entries: bigint[] = [];
  const scale = other.denominator;
  const denominator = row.denominator * scale;
  let common = denominator;
  for (let i = 0, j = 0; i < row.columns.length || j < other.columns.length; ) {
    const own = row.columns[i] ?? Number.MAX_SAFE_INTEGER;
    const added = other.columns[j] ?? Number.MAX_SAFE_INTEGER;
    let entry = 0n;
    if (own <= added) entry = scale === 1n ? (row.entries[i++] as bigint) : scale * (row.entries[i++] as bigint);
    if (added <= own) entry += numerator * (other.entries[j++] as bigint);
    const column = Math.min(own, added);
    if (entry === 0n || column === dropped) continue;
    columns.push(column);
    entries.push(entry);
    if (common !== 1n) common = gcd(common, entry);
  }
  if (common === 1n) return { columns, entries, denominator };
  return { columns, entries: entries.map((entry) => entry / common), denominator: denominator / common };
}

/** Turns the row of `basic` into the row of `column`. */
export function solveRow(row: Row, basic: number, column: number): Row {
  const pivot = entryAt(row, column);
  const sign = pivot < 0n ? -1n : 1n;
  const own: Row = { columns: [basic], entries: [sign * row.denominator], denominator: 1n };
  return { ...addRow(own, -sign, { ...row, denominator: 1n }, column), denominator: sign * pivot };
}
