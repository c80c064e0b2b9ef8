// Base64, encoded and decoded again.
#include "kernel.h"

static const u8 alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void encode(const u8 *bytes, int size, u8 *text) {
    for (int i = 0; i < size / 3; i++) {
        u32 group = bytes[i * 3] << 16 | bytes[i * 3 + 1] << 8 | bytes[i * 3 + 2];
        text[i * 4] = alphabet[group >> 18 & 63];
        text[i * 4 + 1] = alphabet[group >> 12 & 63];
        text[i * 4 + 2] = alphabet[group >> 6 & 63];
        text[i * 4 + 3] = alphabet[group & 63];
    }
}

static void decode(const u8 *text, int size, const u8 *values, u8 *bytes) {
    for (int i = 0; i < size / 4; i++) {
        const u8 *digit = text + i * 4;
        u32 group = values[digit[0]] << 18 | values[digit[1]] << 12 | values[digit[2]] << 6 | values[digit[3]];
        bytes[i * 3] = group >> 16;
        bytes[i * 3 + 1] = group >> 8;
        bytes[i * 3 + 2] = group;
    }
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv);
    u8 *bytes = random_bytes(49152), *text = calloc(65536, 1), values[256] = {0};
    for (int i = 0; i < 64; i++) values[alphabet[i]] = i;
    for (int round = 0; round < rounds; round++) {
        encode(bytes, 49152, text);
        text[round & 65535] = alphabet[round & 63];
        decode(text, 65536, values, bytes);
    }
    u32 checksum = 0;
    for (int i = 0; i < 49152; i++) checksum = checksum * 31 + bytes[i];
    printf("%" PRIu32 "\n", checksum);
}
