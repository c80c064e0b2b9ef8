// Numbers of random lengths, written as LEB128 and read back.
#include "kernel.h"

static int encode(const u64 *numbers, int count, u8 *bytes) {
    int end = 0;
    for (int i = 0; i < count; i++) {
        u64 number = numbers[i];
        for (; number >= 0x80; number >>= 7) bytes[end++] = number | 0x80;
        bytes[end++] = number;
    }
    return end;
}

static u64 decode_sum(const u8 *bytes, int end) {
    u64 sum = 0;
    for (int position = 0; position < end;) {
        u64 number = 0;
        int shift = 0;
        u8 byte;
        do {
            byte = bytes[position++];
            number |= (u64)(byte & 0x7F) << shift;
            shift += 7;
        } while (byte >= 0x80);
        sum += number;
    }
    return sum;
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv);
    u64 state = 1, *numbers = calloc(65536, 8), checksum = 0;
    u8 *bytes = calloc(655360, 1);
    for (int i = 0; i < 65536; i++) {
        u64 root = random32(&state);
        numbers[i] = root * root >> (random32(&state) & 63);
    }
    for (int i = 0; i < rounds; i++) numbers[i & 65535] = decode_sum(bytes, encode(numbers, 65536, bytes));
    for (int i = 0; i < 65536; i++) checksum ^= numbers[i];
    printf("%" PRIu64 "\n", checksum);
}
