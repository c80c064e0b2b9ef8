// Quicksort with Hoare's partition, on random numbers.
#include "kernel.h"

static void sort(u32 *items, int low, int high) {
    if (low >= high) return;
    u32 pivot = items[(low + high) >> 1];
    int i = low, j = high;
    while (i <= j) {
        while (items[i] < pivot) i++;
        while (items[j] > pivot) j--;
        if (i <= j) {
            u32 held = items[i];
            items[i++] = items[j];
            items[j--] = held;
        }
    }
    sort(items, low, j);
    sort(items, i, high);
}

int main(int argc, char **argv) {
    int size = size_argument(argc, argv);
    u64 state = 1;
    u32 *items = calloc(size, 4), checksum = 0;
    for (int i = 0; i < size; i++) items[i] = random32(&state);
    sort(items, 0, size - 1);
    for (int i = 0; i < size; i++) checksum = checksum * 31 + items[i];
    printf("%" PRIu32 "\n", checksum);
}
