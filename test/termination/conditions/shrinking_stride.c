void start(int n, int d) {
  while (n > 0) {
    for (int j = 10; j > 0; j -= d) {
    }
    n--;
    d--;
  }
}
