// CRC-32 by table, a byte at a time.
#include "kernel.h"

static u32 table[256];

static u32 crc32(u32 crc, const u8 *data, int size) {
    crc = ~crc;
    for (int i = 0; i < size; i++) crc = table[(data[i] ^ crc) & 0xFF] ^ crc >> 8;
    return ~crc;
}

int main(int argc, char **argv) {
    for (u32 i = 0; i < 256; i++) {
        u32 entry = i;
        for (int bit = 0; bit < 8; bit++) entry = entry & 1 ? entry >> 1 ^ 0xEDB88320 : entry >> 1;
        table[i] = entry;
    }
    int rounds = size_argument(argc, argv);
    u8 *data = random_bytes(65536);
    u32 crc = 0;
    while (rounds-- > 0) crc = crc32(crc, data, 65536);
    printf("%" PRIu32 "\n", crc);
}
