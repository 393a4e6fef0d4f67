void f(int n) { int s = 0; while (n > 0) { s = s + n; n--; } while (s > 0) s--; }
