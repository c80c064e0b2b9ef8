// Counting keys in an open-addressed hash table with linear probing.
#include "kernel.h"

enum { BITS = 17, CAPACITY = 1 << BITS };

static int find(const u32 *keys, u32 key) {
    int slot = key * 0x9E3779B1 >> (32 - BITS);
    while (keys[slot] != 0 && keys[slot] != key) slot = (slot + 1) & (CAPACITY - 1);
    return slot;
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv);
    u32 *keys = calloc(CAPACITY, 4), *counts = calloc(CAPACITY, 4), checksum = 0;
    u64 state = 1;
    while (count-- > 0) {
        u32 root = random32(&state) % 90000 + 1, key = root * root;
        int slot = find(keys, key);
        keys[slot] = key;
        counts[slot]++;
    }
    for (int i = 0; i < CAPACITY; i++) checksum = checksum * 31 + keys[i] * counts[i];
    printf("%" PRIu32 "\n", checksum);
}
