int step;
void f(int x) { while (x > LIMIT) x = x - step; }
int main() { while (1); }
