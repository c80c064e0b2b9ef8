// Appleby's MurmurHash3 (x86, 32 bits), on keys of up to 255 bytes.
#include "kernel.h"

static u32 scramble(u32 k) { return rotl32(k * 0xCC9E2D51, 15) * 0x1B873593; }

static u32 murmur3(const u8 *key, int length, u32 h) {
    for (int i = 0; i < length / 4; i++) {
        const u8 *byte = key + i * 4;
        u32 k = byte[0] | (u32)byte[1] << 8 | (u32)byte[2] << 16 | (u32)byte[3] << 24;
        h = rotl32(scramble(k) ^ h, 13) * 5 + 0xE6546B64;
    }
    u32 tail = 0;
    for (int i = 0; i < (length & 3); i++) tail = tail << 8 | key[length - 1 - i];
    h ^= scramble(tail) ^ length;
    h = (h ^ h >> 16) * 0x85EBCA6B;
    h = (h ^ h >> 13) * 0xC2B2AE35;
    return h ^ h >> 16;
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv);
    u8 *data = random_bytes(8192);
    u32 hash = 0;
    for (int i = 0; i < count; i++) hash = murmur3(data + (i & 4095), i & 255, hash);
    printf("%" PRIu32 "\n", hash);
}
