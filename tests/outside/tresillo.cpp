#include <orrery/rhythm/patterns.h>

#include <cstdio>

int main() {
  const orrery::rhythm::Bjorklund tresillo(8, 3);
  for (int step = 0; step < 8; ++step) std::putchar(tresillo.hits_at(step) ? 'x' : '.');
  return 0;
}
