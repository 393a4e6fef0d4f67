void f(int x, int y) { while (x > 0) x = x + y; }
