/** Random edits of JSON. */
import fc from "fast-check";

/** Each place in a value, as its container and its key. */
const slotsOf = (value) =>
  typeof value === "object" && value ? Object.keys(value).flatMap((key) => [[value, key], ...slotsOf(value[key])]) : [];

/** A copy of the value. Each edit is a number that picks the place, and a function that changes it. */
export function mutated(json, edits) {
  const copy = structuredClone(json);
  for (const [pick, change] of edits) {
    const slots = slotsOf(copy);
    if (slots.length > 0) change(...slots[pick % slots.length], slots);
  }
  return copy;
}

export const editsFrom = (change) => fc.array(fc.tuple(fc.nat(1000), change), { minLength: 1, maxLength: 3 });

export const remove = (owner, key) => (Array.isArray(owner) ? owner.splice(Number(key), 1) : delete owner[key]);

const isNumeral = (value) => typeof value === "string" && /^-?\d/.test(value);
const kindOf = (value, key) =>
  typeof value === "object" ? `${Array.isArray(value)} ${"is" in value} ${"rule" in value}` : `${key === "is"}`;

/** Changes that mostly leave a certificate well formed, so that the checker sees them. */
export const plausibleChange = fc
  .tuple(fc.nat(3), fc.nat(1000), fc.constantFrom("0", "1", "-1", "2", "-2", "1/2", "1000"))
  .map(([how, pick, numeral]) => (owner, key, slots) => {
    const value = owner[key];
    if (isNumeral(value)) owner[key] = numeral;
    else if (how === 0 && !Array.isArray(value)) remove(owner, key);
    else if (how === 1 && Array.isArray(value)) value.reverse();
    else if (how === 2 && Array.isArray(value)) value.push(...structuredClone(value.slice(0, 1)));
    else {
      const alike = slots.filter(([other, at]) => kindOf(other[at], at) === kindOf(value, key));
      const [other, at] = alike[pick % alike.length];
      owner[key] = structuredClone(other[at]);
    }
  });
