// Escape times over a square picture of the Mandelbrot set.
#include "kernel.h"

static int escape_time(double cx, double cy) {
    double x = 0, y = 0;
    int steps = 0;
    for (; steps < 200 && x * x + y * y <= 4; steps++) {
        double next = x * x - y * y + cx;
        y = 2 * x * y + cy;
        x = next;
    }
    return steps;
}

int main(int argc, char **argv) {
    int n = size_argument(argc, argv);
    int64_t total = 0;
    for (int row = 0; row < n; row++)
        for (int column = 0; column < n; column++) total += escape_time(column * 2.0 / n - 1.5, row * 2.0 / n - 1);
    printf("%" PRId64 "\n", total);
}
