// The edit distance of two texts of four letters, a row at a time.
#include "kernel.h"

static int min(int a, int b) { return a < b ? a : b; }

static int distance(const u8 *a, int a_size, const u8 *b, int b_size) {
    int *row = calloc(b_size + 1, 4);
    for (int j = 0; j <= b_size; j++) row[j] = j;
    for (int i = 0; i < a_size; i++) {
        int diagonal = row[0];
        row[0] = i + 1;
        for (int j = 0; j < b_size; j++) {
            int above = row[j + 1];
            row[j + 1] = min(diagonal + (a[i] != b[j]), min(above, row[j]) + 1);
            diagonal = above;
        }
    }
    return row[b_size];
}

static u8 *text(int n, u64 *state) {
    u8 *letters = calloc(n, 1);
    for (int i = 0; i < n; i++) letters[i] = random32(state) >> 30;
    return letters;
}

int main(int argc, char **argv) {
    int n = size_argument(argc, argv);
    u64 state = 1;
    u8 *a = text(n, &state), *b = text(n, &state);
    printf("%d\n", distance(a, n, b, n));
}
