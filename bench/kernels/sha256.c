// The compression function of SHA-256, over 64 KiB again and again.
#include "kernel.h"
#include "sha256.h"

static void compress(u32 *state, u32 *w, const u8 *data, int start) {
    for (int i = 0; i < 16; i++) {
        const u8 *byte = data + start + i * 4;
        w[i] = (u32)byte[0] << 24 | (u32)byte[1] << 16 | (u32)byte[2] << 8 | byte[3];
    }
    for (int i = 16; i < 64; i++) {
        u32 x = w[i - 15], y = w[i - 2];
        u32 s0 = rotr32(x, 7) ^ rotr32(x, 18) ^ x >> 3;
        u32 s1 = rotr32(y, 17) ^ rotr32(y, 19) ^ y >> 10;
        w[i] = w[i - 16] + s0 + w[i - 7] + s1;
    }
    u32 a = state[0], b = state[1], c = state[2], d = state[3];
    u32 e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 64; i++) {
        u32 t1 = h + (rotr32(e, 6) ^ rotr32(e, 11) ^ rotr32(e, 25)) + ((e & f) ^ (~e & g)) + round_constants[i] + w[i];
        u32 t2 = (rotr32(a, 2) ^ rotr32(a, 13) ^ rotr32(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + t1, d = c, c = b, b = a, a = t1 + t2;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

int main(int argc, char **argv) {
    int rounds = size_argument(argc, argv);
    u8 *data = random_bytes(65536);
    u32 state[8] = {0}, w[64];
    while (rounds-- > 0)
        for (int block = 0; block < 1024; block++) compress(state, w, data, block * 64);
    for (int i = 0; i < 8; i++) printf("%08" PRIx32, state[i]);
    puts("");
}
