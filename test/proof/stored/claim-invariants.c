void f(int n) { int i = 0; while (i < n) i++; assert(i >= 0); }
