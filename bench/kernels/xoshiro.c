// The generator xoshiro256**, by Blackman and Vigna.
#include "kernel.h"

static u64 next(u64 *s) {
    u64 result = rotl64(s[1] * 5, 7) * 9, t = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3];
    s[2] ^= t, s[3] = rotl64(s[3], 45);
    return result;
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv);
    u64 s[4] = {count, 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB}, sum = 0;
    for (int i = 0; i < count; i++) sum += next(s);
    printf("%" PRIu64 "\n", sum);
}
