// The sieve of Eratosthenes, over and over.
#include "kernel.h"

static int count_primes(int limit) {
    _Bool *composite = calloc(limit, 1);
    int count = 0;
    for (int n = 2; n < limit; n++) {
        if (composite[n]) continue;
        count++;
        for (int multiple = n * 2; multiple < limit; multiple += n) composite[multiple] = 1;
    }
    free(composite);
    return count;
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv), total = 0;
    for (int i = 0; i < rounds; i++) total += count_primes(i + 500000);
    printf("%d\n", total);
}
