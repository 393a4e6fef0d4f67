void f(real x) { while (x > 0 && x <= 1) x = 2 * x; }
