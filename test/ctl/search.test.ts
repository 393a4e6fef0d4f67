import test from "ava";
import { holdsExactlyWhen } from "./exactly.js";

const CASES = {
  "a stride that is held in a variable": [
    "void f(int x, int n) { int k = 3; while (x < n) x += k; }",
    "AF(x == n)",
    "x <= n && (n - x) % 3 == 0",
  ],
  "a stride that leads into one of another length": [
    "void f(int x) { while (x != 10) if (x >= -2) x += 4; else x += 3; }",
    "EF(exit)",
    "(x >= -2 && x <= 10 && (x + 2) % 4 == 0) || (x < -2 && (x + 2) % 3 == 0)",
  ],
  "a choice that makes progress around an inner loop": [
    "void f(int x, int m) { while (m > 0) { x = m; while (x > 0) x--; if (?) m--; } }",
    "AG(EF(exit))",
    "1",
  ],
  "a goal that is only passed on the way to an inner loop": [
    "void f(int x, int y) { while (1) { if (?) { y += [0, 2]; x++; } while (y >= x) x++; } }",
    "AG(EF(y >= x))",
    "1",
  ],
  "two choices whose guards overlap": [
    "void f(int b, int a) { while (1) if (?) b += a; else if (b >= a) b -= a; }",
    "EF(b > 1000)",
    "b > 1000 || a > 0 || (a < 0 && b >= a)",
  ],
  "a direction that the loop sets": [
    "void f(int x, int d) { while (1) { if (x >= 10) d = -1; if (x <= 0) d = 1; x += d; } }",
    "AF(AG(x >= 0 && x <= 10))",
    "1",
  ],
  "Peterson's mutual exclusion, with its control state in variables": [
    `int p, q, a, b, turn;
    void f() {
      while (1)
        if (?) {
          if (p == 0) { a = 1; p = 1; } else if (p == 1) { turn = 1; p = 2; }
          else if (p == 2) { if (!b || turn == 0) p = 3; } else a = p = 0;
        } else {
          if (q == 0) { b = 1; q = 1; } else if (q == 1) { turn = 0; q = 2; }
          else if (q == 2) { if (!a || turn == 1) q = 3; } else b = q = 0;
        }
    }`,
    "AG(p != 3 || q != 3)",
    "1",
  ],
};

for (const [title, row] of Object.entries(CASES)) test(title, (t) => t.true(holdsExactlyWhen(...row)));
