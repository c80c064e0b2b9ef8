// Recursive Fibonacci numbers.
#include "kernel.h"

static int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

int main(int argc, char **argv) { printf("%d\n", fib(size_argument(argc, argv))); }
