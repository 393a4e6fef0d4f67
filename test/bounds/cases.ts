/** Programs with the least degree of a polynomial bound, each for one thing that the method must get right. */
export const CASES = [
  ["no loop", 0, "void f(int x) { if (x > 0) x = 1; }"],
  ["a fixed range", 0, "void f(int n) { for (int i = n; i < n + 7; i++); }"],
  ["a countdown", 1, "void f(int n) { while (n > 0) n--; }"],
  ["a triangle", 2, "void f(int n) { for (int i = 0; i < n; i++) for (int j = 0; j < i; j++); }"],
  ["a triangle that shrinks", 2, "void f(int n) { for (int i = 0; i < n; i++) for (int j = i; j < n; j++); }"],
  ["a trapezium", 2, "void f(int a, int n) { for (int i = a; i < n; i++) for (int j = 0; j < i; j++); }"],
  [
    "a cube",
    3,
    "void f(int n) { for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) for (int k = 0; k < n; k++); }",
  ],
  ["a reset in one loop", 2, "void f(int n, int j) { int i = n; while (i > 0) if (j > 0) j--; else { j = n; i--; } }"],
  [
    "a sequence that hands on a sum",
    2,
    "void f(int n) { int s = 0; while (n > 0) { s += n; n--; } while (s > 0) s--; }",
  ],
  ["a product", 2, "void f(int a, int b) { int s = a * b; while (s > 0) s--; }"],
  [
    "a stack with pushes and multiple pops",
    1,
    "void f(int n) { int s = 0; while (n > 0) { n--; if (?) s++; else while (s > 0 && ?) s--; } }",
  ],
  [
    "values that swap",
    1,
    "void f(int n, int a, int b) { while (n > 0) { int t = a; a = b + 1; b = t; n--; } while (a > 0) a--; }",
  ],
  [
    "values that rotate",
    1,
    "void f(int n, int a, int b) { while (n-- > 0) { int t = a; a = 3 * a + 2 * b; b = -5 * t - 3 * b; } while (a > 0) a--; }",
  ],
  ["a race", 1, "void f(int x, int y) { while (0 < y && y < x) { x = 2 * x; y = 3 * y; } }"],
  [
    "the smaller of two values",
    1,
    "void f(int x, int y) { while (x > 0 && y > 0) if (x < y) { y = x - 1; x = y + 9; } else { x = y - 1; y = 2 * x; } }",
  ],
  ["two phases", 1, "void f(int x, int y) { while (x > 0) { x += y; y--; } }"],
  ["three phases", 1, "void f(int x, int y, int z) { while (x > 0) { x += y; y += z; z--; } }"],
  [
    "a direction that is fixed at the start",
    1,
    "void f(int x, int n, int up) { while (0 < x && x < n) if (up > 0) x++; else x--; }",
  ],
  ["a sign that flips", 0, "void f(int x) { while (x > 0) x = 10 - 2 * x; }"],
];
