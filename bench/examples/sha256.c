#include "../ports/port.h"

static const u32 round_constants[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static u8 chunk[65536];

static void compress(u32 state[8], const u8 *blocks, size_t size) {
    for (; size >= 64; size -= 64, blocks += 64) {
        u32 w[64];
        for (int i = 0; i < 16; i++) w[i] = __builtin_bswap32(load32(blocks + 4 * i));
        for (int i = 16; i < 64; i++) {
            u32 x = w[i - 15], y = w[i - 2];
            w[i] = w[i - 16] + (rotr32(x, 7) ^ rotr32(x, 18) ^ x >> 3) + w[i - 7] + (rotr32(y, 17) ^ rotr32(y, 19) ^ y >> 10);
        }
        u32 a = state[0], b = state[1], c = state[2], d = state[3], e = state[4], f = state[5], g = state[6], h = state[7];
// The example unrolls eight rounds too.
#pragma GCC unroll 8
        for (int i = 0; i < 64; i++) {
            u32 first = h + round_constants[i] + w[i] + (((f ^ g) & e) ^ g) + (rotr32(e, 6) ^ rotr32(e, 11) ^ rotr32(e, 25));
            u32 second = first + (((a ^ b) & (b ^ c)) ^ b) + (rotr32(a, 2) ^ rotr32(a, 13) ^ rotr32(a, 22));
            h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = second;
        }
        state[0] += a, state[1] += b, state[2] += c, state[3] += d, state[4] += e, state[5] += f, state[6] += g, state[7] += h;
    }
}

int main(void) {
    u32 state[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};
    u64 length = 0;
    size_t count;
    do {
        count = fread(chunk, 1, sizeof chunk, stdin);
        length += count;
        compress(state, chunk, count);
    } while (count == sizeof chunk);

    u8 padded[128] = {0};
    size_t rest = count % 64, size = rest < 56 ? 64 : 128;
    u64 bits = __builtin_bswap64(length * 8);
    memcpy(padded, chunk + count - rest, rest);
    padded[rest] = 0x80;
    memcpy(padded + size - 8, &bits, 8);
    compress(state, padded, size);
    for (int i = 0; i < 8; i++) printf("%08" PRIx32, state[i]);
    puts("  -");
}
