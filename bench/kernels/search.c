// Binary search for random keys in a sorted array.
#include "kernel.h"

static int lower_bound(const u32 *items, int size, u32 key) {
    int low = 0, high = size;
    while (low < high) {
        int middle = (low + high) >> 1;
        if (items[middle] < key) low = middle + 1;
        else high = middle;
    }
    return low;
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv);
    u64 state = 1;
    u32 *items = calloc(65536, 4), item = 0;
    for (int i = 0; i < 65536; i++) items[i] = item += random32(&state) >> 16;
    int64_t sum = 0;
    while (count-- > 0) sum += lower_bound(items, 65536, random32(&state) >> 1);
    printf("%" PRId64 "\n", sum);
}
