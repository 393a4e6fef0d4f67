void start(int k, int n) {
  int x = 0, y = 0, c = 0;
  while (c + x - y * y <= k) {
    x += 2 * y + 1;
    y++;
    c++;
  }
  while (n != 0) {
    n--;
  }
}
