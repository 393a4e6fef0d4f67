void start(int x, int y) {
  while (x * x < 100) {
    x = x + y;
  }
}
