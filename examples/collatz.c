// Nobody knows if this ends for all n > 0.
void collatz(int n) {
  while (n != 1) {
    if (n % 2 == 0) n = n / 2;
    else n = 3 * n + 1;
  }
}
