void f(int x, int y) { int s = y * y; while (x + s - y * y > 0) { s = s + 2 * y + 1; y++; x--; } }
