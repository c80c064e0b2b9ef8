// The product of two square matrices of doubles, by rows and columns.
#include "kernel.h"

static void multiply(const double *a, const double *b, double *product, int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double sum = 0;
            for (int k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
            product[i * n + j] = sum;
        }
}

int main(int argc, char **argv) {
    int n = size_argument(argc, argv);
    u64 state = 1;
    double *a = calloc(n * n, 8), *b = calloc(n * n, 8), *product = calloc(n * n, 8), sum = 0;
    for (int i = 0; i < n * n; i++) {
        a[i] = random32(&state) / 4294967296.0;
        b[i] = random32(&state) / 4294967296.0;
    }
    for (int round = 0; round < 10; round++) multiply(a, b, product, n), multiply(product, b, a, n);
    for (int i = 0; i < n * n; i++) sum += a[i];
    print_real(sum);
}
