// Both variables get new values below one of the old ones. So max(x, y) falls, though no test compares x with y.
void shrink(int x, int y) {
  while (x > 0 && y > 0) {
    int limit;
    if (?) limit = x;
    else limit = y;
    x = ?;
    y = ?;
    assume(x < limit && y < limit);
  }
}
