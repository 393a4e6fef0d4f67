/** Walks along linked lists. */
import test from "ava";
import { verdictsWith } from "./c-support.js";

/** The loop makes the nodes `b`, and may keep a head `h` and a tail `t`. */
const walk = (link, after = "") => `struct n { struct n *next; };
  void f(int k) {
    struct n *h = 0, *t = 0;
    while (k-- > 0) { struct n *b = malloc(sizeof *b); ${link} }
    ${after}
    for (struct n *p = h; p; p = p->next);
  }`;

const verdictOf = verdictsWith({ pathsOnly: true });

const PREPEND = "b->next = h; h = b;";

for (const [name, link] of [
  ["at its head", `if (!b) continue; ${PREPEND}`],
  ["at its tail", "b->next = 0; if (t) t->next = b; else h = b; t = b;"],
])
  test(`a walk ends on a list that grew ${name}`, async (t) => t.is(await verdictOf(walk(link)), "holds"));

test("the method that the tests below use proves a walk", async (t) =>
  t.is(await verdictOf(walk(PREPEND), "lexicographic"), "holds"));

for (const [name, link, after] of [
  ["a ring", `${PREPEND} if (!t) t = b;`, "if (t) t->next = h;"],
  ["a node that points at itself", PREPEND, "if (h) h->next = h;"],
  ["a link that is not always set", "if (k) b->next = h; h = b;"],
  ["a link that is set in another node", "t = b; if (h) b = h; b->next = 0; h = t;"],
  ["a link that memcpy sets", PREPEND, "if (h) memcpy(h, &h, k + 9);"],
  ["a link that is set by bytes", PREPEND, "if (h) *(char *) h = 1;"],
  ["a function without a body", PREPEND, "shuffle(h);"],
])
  test(`no proof of a walk overlooks ${name}`, async (t) =>
    t.is(await verdictOf(walk(link, after), "lexicographic"), "unknown"));
