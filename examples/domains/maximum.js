// A ranking leaf whose functions are maxima of affine functions. A rank is the array of those functions.
// Try: wellfounded terminate examples/domains/larger.c --method tree --domain ./examples/domains/maximum.js

const MAX_FUNCTIONS = 8;

export default ({ Linear, above, affineLeaves, and, atLeast, atMost, entails, or }) => {
  const isBelow = (form, rank) => or(rank.map((other) => atMost(form, other)));

  // A function that reads a choice of the program must give way to an affine bound that does not.
  function readable(form, cube, site) {
    if (form.variables.every((variable) => site.variables.includes(variable))) return form;
    const bound = affineLeaves.cover({ ...site, cube }, [{ cube, rank: [form] }]);
    return bound && (bound[0] ?? Linear.ZERO);
  }

  return {
    name: "maximum",
    of: (ordinal) => (ordinal.length > 1 ? undefined : [ordinal[0] ?? Linear.ZERO]),

    // Each function applies where it is the first of the greatest. These borders need no guard in the program.
    describe: (rank) =>
      rank.map((form, i) => ({
        cube: rank.flatMap((other, j) => (j < i ? above(form, other) : j > i ? atLeast(form, other) : [])),
        rank: [form],
      })),

    step: (rank, update, steps) => rank.map((form) => form.substitute(update).shifted(steps)),
    atMost: (a, b) => and(a.map((form) => isBelow(form, b))),

    // Where an affine leaf must find one function above all the parts, this one keeps them side by side.
    cover(site, parts) {
      let kept = [Linear.ZERO, ...parts.flatMap(({ cube, rank }) => rank.map((form) => readable(form, cube, site)))];
      if (kept.includes(undefined)) return undefined;
      for (let i = kept.length - 1; i >= 0; i--) {
        const others = kept.toSpliced(i, 1);
        if (others.length > 0 && entails(and(site.cube), isBelow(kept[i], others), site.meter)) kept = others;
      }
      return kept.length > MAX_FUNCTIONS ? undefined : kept.sort((a, b) => (a.key < b.key ? -1 : 1));
    },

    extrapolate: (rank, distance, degree) => (degree > 0 ? undefined : rank.map((form) => form.plus(distance))),
  };
};
