void f(real x, real y) { while (x > 0 && y > 0) x = x - y; }
