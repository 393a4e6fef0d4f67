void f(int x) { while (x != 0) { if (?) x--; } }
