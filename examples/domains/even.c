void walk(int n) {
  int x = 0;
  while (n > 0) {
    if (?) x += 2;
    else x -= 4;
    n--;
  }
  assert(x != 7);
}
