// Five bodies under gravity, stepped by the symplectic Euler method.
#include "kernel.h"

enum { COUNT = 5 };
static const double dt = 0.01;

int main(int argc, char **argv) {
    int steps = size_argument(argc, argv);
    double x[COUNT], y[COUNT], z[COUNT], vx[COUNT], vy[COUNT], vz[COUNT], mass[COUNT];
    double *columns[] = {x, y, z, vx, vy, vz, mass};
    u64 state = 1;
    for (int i = 0; i < COUNT; i++)
        for (int column = 0; column < 7; column++) columns[column][i] = random32(&state) / 4294967296.0;
    while (steps-- > 0) {
        for (int i = 0; i < COUNT; i++)
            for (int j = i + 1; j < COUNT; j++) {
                double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
                double squared = dx * dx + dy * dy + dz * dz + 0.01;
                double scale = dt / (squared * sqrt(squared));
                double pull_i = mass[j] * scale, pull_j = mass[i] * scale;
                vx[i] -= dx * pull_i, vy[i] -= dy * pull_i, vz[i] -= dz * pull_i;
                vx[j] += dx * pull_j, vy[j] += dy * pull_j, vz[j] += dz * pull_j;
            }
        for (int i = 0; i < COUNT; i++) x[i] += vx[i] * dt, y[i] += vy[i] * dt, z[i] += vz[i] * dt;
    }
    for (int i = 0; i < COUNT; i++) print_real(x[i] + y[i] + z[i]);
}
