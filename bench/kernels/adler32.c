// The Adler-32 checksum, reduced after every byte.
#include "kernel.h"

static u32 adler32(u32 checksum, const u8 *data, int size) {
    u32 a = checksum & 0xFFFF, b = checksum >> 16;
    for (int i = 0; i < size; i++) a = (a + data[i]) % 65521, b = (a + b) % 65521;
    return b << 16 | a;
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv);
    u8 *data = random_bytes(65536);
    u32 checksum = 1;
    while (rounds-- > 0) checksum = adler32(checksum, data, 65536);
    printf("%" PRIu32 "\n", checksum);
}
