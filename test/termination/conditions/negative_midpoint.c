extern int __VERIFIER_nondet_int(void);

void start(int lo, int hi) {
  while (lo < hi) {
    int mid = (lo + hi) / 2;
    if (__VERIFIER_nondet_int()) {
      lo = mid + 1;
    } else {
      hi = mid;
    }
  }
}
