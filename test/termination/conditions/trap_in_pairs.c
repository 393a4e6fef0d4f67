void start(int x, int y) {
  while (x > 0) {
    for (int i = 0; i < 2; i++) {
      while (y == 0);
      y--;
    }
    x--;
  }
}
