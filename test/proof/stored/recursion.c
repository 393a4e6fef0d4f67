int f(int n) { return n <= 0 ? 0 : f(n - 1) + 1; } void g(int x) { while (f(x) > 0) x = x + 0; }
