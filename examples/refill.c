// Each refill may be of any size,
// but the refills run out.
void drain(int refills, int level) {
  while (refills > 0 || level > 0) {
    if (level > 0) {
      level--;
    } else {
      refills--;
      level = ?;
    }
  }
}
