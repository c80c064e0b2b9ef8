// The block function of Bernstein's ChaCha20 cipher.
#include "kernel.h"

#define STEP(a, b, d, count) (x[a] += x[b], x[d] = rotl32(x[d] ^ x[a], count))
#define QUARTER(a, b, c, d) (STEP(a, b, d, 16), STEP(c, d, b, 12), STEP(a, b, d, 8), STEP(c, d, b, 7))

static void block(const u32 *input, u32 *x) {
    for (int i = 0; i < 16; i++) x[i] = input[i];
    for (int round = 0; round < 10; round++) {
        QUARTER(0, 4, 8, 12), QUARTER(1, 5, 9, 13), QUARTER(2, 6, 10, 14), QUARTER(3, 7, 11, 15);
        QUARTER(0, 5, 10, 15), QUARTER(1, 6, 11, 12), QUARTER(2, 7, 8, 13), QUARTER(3, 4, 9, 14);
    }
    for (int i = 0; i < 16; i++) x[i] += input[i];
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv);
    u64 state = 1;
    u32 input[16], output[16], checksum = 0;
    for (int i = 0; i < 16; i++) input[i] = random32(&state);
    for (int counter = 0; counter < count; counter++) {
        input[12] = counter;
        block(input, output);
        for (int i = 0; i < 16; i++) checksum ^= output[i];
    }
    printf("%" PRIu32 "\n", checksum);
}
