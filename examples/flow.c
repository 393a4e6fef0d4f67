void flow(int x, int y, int r) {
  while (r > 0) {
    r = r + x;
    r = r - y;
  }
}
