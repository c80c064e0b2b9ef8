#include "../kernels/sha256.h"
#include "../ports/port.h"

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
