void count(int x) {
  while (x >= 0)
    x++;
  while (1) {
    if (x <= 10) x++;
    else x = -x;
  }
}
