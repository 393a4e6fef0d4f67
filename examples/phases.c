// A ball rises before it falls.
void fly(int height, int speed) {
  while (height > 0) {
    height += speed;
    speed--;
  }
}
