// Steps of two can jump over the goal.
void stride(int from, int to) {
  while (from != to)
    from += 2;
}
