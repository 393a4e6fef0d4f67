void f(int x, int y) { while (x > y * y) y++; }
