// Conway's Life on a torus of 64 by 256 cells, with a row in each 64-bit word.
#include "kernel.h"

enum { ROWS = 256 };

#define COUNT(neighbour) (carry = ones & (neighbour), ones ^= (neighbour), many |= twos & carry, twos ^= carry)

static void step(const u64 *grid, u64 *next) {
    for (int i = 0; i < ROWS; i++) {
        u64 above = grid[(i - 1) & (ROWS - 1)], here = grid[i], below = grid[(i + 1) & (ROWS - 1)];
        u64 ones = 0, twos = 0, many = 0, carry;
        COUNT(rotl64(above, 1)), COUNT(above), COUNT(rotl64(above, 63));
        COUNT(rotl64(here, 1)), COUNT(rotl64(here, 63));
        COUNT(rotl64(below, 1)), COUNT(below), COUNT(rotl64(below, 63));
        next[i] = (ones | here) & twos & ~many;
    }
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv);
    u64 state = 1, grid[ROWS], other[ROWS], checksum = 0;
    for (int i = 0; i < ROWS; i++) grid[i] = random32(&state) * 0x9E3779B97F4A7C15;
    while (rounds-- > 0) step(grid, other), step(other, grid);
    for (int i = 0; i < ROWS; i++) checksum = checksum * 31 + grid[i];
    printf("%" PRIu64 "\n", checksum);
}
