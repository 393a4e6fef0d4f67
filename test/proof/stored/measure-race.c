void f(int x, int y) { while (0 < y && y < x) { x *= 2; y *= 3; } }
