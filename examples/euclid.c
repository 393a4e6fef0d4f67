// A common divisor, by subtraction.
// Which inputs were forgotten?
int euclid(int a, int b) {
  while (a != b) {
    if (a > b) a = a - b;
    else b = b - a;
  }
  return a;
}
