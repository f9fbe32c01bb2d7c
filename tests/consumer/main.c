#include <exactrank/exactrank.h>
#include <stdio.h>

int main(void) {
  char* reply = exactrank_call(
      "{\"command\": \"test\", \"statistic\": \"kruskal-wallis\", \"data\": [[1, 2, 3], [4, 5, 6], "
      "[7, 8, 9]]}");
  puts(reply);
  exactrank_free(reply);
  return 0;
}
