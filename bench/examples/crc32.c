#include "../ports/port.h"

static u32 table[256];
static u8 chunk[65536];

int main(void) {
    for (u32 byte = 0; byte < 256; byte++) {
        u32 remainder = byte;
        for (int bit = 0; bit < 8; bit++) remainder = remainder & 1 ? remainder >> 1 ^ 0xEDB88320 : remainder >> 1;
        table[byte] = remainder;
    }
    u32 crc = 0xFFFFFFFF;
    for (size_t count; (count = fread(chunk, 1, sizeof chunk, stdin));)
        for (size_t i = 0; i < count; i++) crc = table[(u8)crc ^ chunk[i]] ^ crc >> 8;
    printf("%08" PRIx32 "\n", ~crc);
}
