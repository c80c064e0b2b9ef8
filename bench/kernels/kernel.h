// What every C twin shares with its stk kernel through kernel.stk: the size, and a source of test data.
#include <inttypes.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef uint8_t u8;
typedef uint32_t u32;
typedef uint64_t u64;
typedef unsigned __int128 u128;

static inline int size_argument(int argc, char **argv) {
    if (argc < 2) {
        fputs("give the size as the first argument\n", stderr);
        exit(3);
    }
    return atoi(argv[1]);
}

static inline u32 random32(u64 *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return *state >> 32;
}

static inline u8 *random_bytes(int count) {
    u64 state = 1;
    u8 *bytes = calloc(count, 1);
    for (int i = 0; i < count; i++) bytes[i] = random32(&state);
    return bytes;
}

static inline u32 rotl32(u32 x, int n) { return x << n | x >> (32 - n); }
static inline u32 rotr32(u32 x, int n) { return x >> n | x << (32 - n); }
static inline u64 rotl64(u64 x, int n) { return x << n | x >> (64 - n); }

static inline void print_real(double x) {
    union { double real; u64 bits; } both = {x};
    printf("%016" PRIx64 "\n", both.bits);
}
