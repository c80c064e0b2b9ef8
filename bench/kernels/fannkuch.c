// Pancake flips over every permutation, for each size up to the given one, twice.
#include "kernel.h"

static void fannkuch(int n) {
    int *order = calloc(n, 4), *pancakes = calloc(n, 4), *counts = calloc(n, 4);
    int most = 0, checksum = 0, sign = 1, r = n;
    for (int i = 0; i < n; i++) order[i] = i;
    do {
        for (; r > 1; r--) counts[r - 1] = r;
        for (int i = 0; i < n; i++) pancakes[i] = order[i];
        int flips = 0;
        for (; pancakes[0] != 0; flips++)
            for (int low = 0, high = pancakes[0]; low < high; low++, high--) {
                int held = pancakes[low];
                pancakes[low] = pancakes[high], pancakes[high] = held;
            }
        if (flips > most) most = flips;
        checksum += sign * flips;
        sign = -sign;
        for (; r < n; r++) {
            int first = order[0];
            for (int i = 0; i < r; i++) order[i] = order[i + 1];
            order[r] = first;
            if (--counts[r] != 0) break;
        }
    } while (r < n);
    printf("%d %d\n", checksum, most);
    free(order), free(pancakes), free(counts);
}

int main(int argc, char **argv) {
    int largest = size_argument(argc, argv);
    for (int n = 1; n <= largest; n++) fannkuch(n), fannkuch(n);
}
