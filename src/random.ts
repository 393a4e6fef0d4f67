/** Pseudo-random whole numbers below a limit: the high bits of a linear congruential generator with Knuth's MMIX constants. */
export function seededRandom(seed: number): (limit: number) => number {
  let bits = BigInt(seed);
  return (limit) => {
    bits = BigInt.asUintN(64, bits * 6364136223846793005n + 1442695040888963407n);
    return Number(bits >> 33n) % limit;
  };
}
