// Dice from O'Neill's generator PCG32, counted in a histogram.
#include "kernel.h"

static u32 next(u64 *state) {
    u32 mixed = (*state >> 18 ^ *state) >> 27, count = *state >> 59;
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return mixed >> count | mixed << (-count & 31);
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv), histogram[100] = {0};
    u64 state = count;
    for (int i = 0; i < count; i++) histogram[(u64)next(&state) * 100 >> 32]++;
    u32 checksum = 0;
    for (int i = 0; i < 100; i++) checksum = checksum * 31 + histogram[i];
    printf("%" PRIu32 "\n", checksum);
}
