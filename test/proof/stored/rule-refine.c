void f(int x) { while (x != 0) x = x > 0 ? x - 1 : x + 1; }
