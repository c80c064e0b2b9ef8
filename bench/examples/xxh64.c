#include "../ports/port.h"

static const u64 prime1 = 0x9E3779B185EBCA87, prime2 = 0xC2B2AE3D27D4EB4F, prime3 = 0x165667B19E3779F9;
static const u64 prime4 = 0x85EBCA77C2B2AE63, prime5 = 0x27D4EB2F165667C5;

static u8 chunk[65536];

static u64 mix(u64 lane, u64 input) { return rotl64(lane + input * prime2, 31) * prime1; }
static u64 merge(u64 hash, u64 lane) { return (hash ^ mix(0, lane)) * prime1 + prime4; }

int main(void) {
    u64 a = prime1 + prime2, b = prime2, c = 0, d = -prime1, length = 0;
    size_t count;
    do {
        count = fread(chunk, 1, sizeof chunk, stdin);
        length += count;
        for (size_t i = 0; i + 32 <= count; i += 32) {
            a = mix(a, load64(chunk + i));
            b = mix(b, load64(chunk + i + 8));
            c = mix(c, load64(chunk + i + 16));
            d = mix(d, load64(chunk + i + 24));
        }
    } while (count == sizeof chunk);

    u64 hash = rotl64(a, 1) + rotl64(b, 7) + rotl64(c, 12) + rotl64(d, 18);
    hash = (length < 32 ? prime5 : merge(merge(merge(merge(hash, a), b), c), d)) + length;
    size_t i = count - count % 32;
    for (; i + 8 <= count; i += 8) hash = rotl64(hash ^ mix(0, load64(chunk + i)), 27) * prime1 + prime4;
    for (; i + 4 <= count; i += 4) hash = rotl64(hash ^ load32(chunk + i) * prime1, 23) * prime2 + prime3;
    for (; i < count; i++) hash = rotl64(hash ^ chunk[i] * prime5, 11) * prime1;
    hash = (hash ^ hash >> 33) * prime2;
    hash = (hash ^ hash >> 29) * prime3;
    printf("%016" PRIx64 "  stdin\n", hash ^ hash >> 32);
}
