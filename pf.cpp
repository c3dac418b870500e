#include <sys/mman.h>
#include <unistd.h>
#include <chrono>
#include <cstdio>
#include <cstring>
double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}
int main() {
  size_t n = 500 << 20;
  for (int r = 0; r < 6; ++r) {
    char* p = (char*)mmap(0, n, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int h = r % 3 != 2;
    if (h) madvise(p, n, MADV_HUGEPAGE);
    double a = now();
    for (size_t i = 0; i < n; i += 4096) p[i] = 1;
    double b = now();
    long s = 0;
    for (size_t i = 0; i < n; i += 64) s += p[i];
    double c = now();
    printf("huge %d touch %.2f read %.1f GB/s %ld\n", h, b - a, .5 / (c - b), s);
    munmap(p, n);
    if (r == 2) sleep(6);
  }
}
