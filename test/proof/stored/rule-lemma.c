void f(int m, int n, int x) { while (x > 0 && m > 2 && n > m) x = x - n * m + m * m; }
