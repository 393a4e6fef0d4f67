void start(int n, int k) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < 4; j++) k--;
}
