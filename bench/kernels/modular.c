// Fermat's primality test on 63-bit numbers, with 128-bit products.
#include "kernel.h"

static u64 multiply_modulo(u64 a, u64 b, u64 modulus) { return (u128)a * b % modulus; }

static u64 power(u64 base, u64 exponent, u64 modulus) {
    u64 result = 1;
    for (; exponent != 0; exponent >>= 1) {
        if (exponent & 1) result = multiply_modulo(result, base, modulus);
        base = multiply_modulo(base, base, modulus);
    }
    return result;
}

int main(int argc, char **argv) {
    int count = size_argument(argc, argv), passed = 0;
    for (int i = 0; i < count; i++) {
        u64 candidate = (u64)i * 2 + 0x5DEECE66D1234567;
        if (power(3, candidate - 1, candidate) == 1) passed++;
    }
    printf("%d\n", passed);
}
