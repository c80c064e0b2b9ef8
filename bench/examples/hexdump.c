#include "../ports/port.h"

enum { ROW = 16, TEXT_COLUMN = ROW / 2 * 5 + 1, LONGEST_LINE = 18 + TEXT_COLUMN + ROW + 1 };

static u8 chunk[65536];
static char lines[sizeof chunk / ROW * LONGEST_LINE], digit_pairs[256][3];

// Gives the end of the line.
static char *format_row(u64 offset, const u8 *row, size_t size, char *line) {
    char *digits = line + sprintf(line, "%08" PRIx64 ": ", offset), *letters = digits + TEXT_COLUMN;
    memset(digits, ' ', TEXT_COLUMN);
    for (size_t i = 0; i < size; i++) {
        memcpy(digits + i * 2 + i / 2, digit_pairs[row[i]], 2);
        letters[i] = row[i] >= ' ' && row[i] <= '~' ? row[i] : '.';
    }
    letters[size] = '\n';
    return letters + size + 1;
}

int main(void) {
    for (int byte = 0; byte < 256; byte++) sprintf(digit_pairs[byte], "%02x", byte);
    u64 offset = 0;
    for (size_t count; (count = fread(chunk, 1, sizeof chunk, stdin)); offset += count) {
        char *end = lines;
        for (size_t start = 0; start < count; start += ROW)
            end = format_row(offset + start, chunk + start, count - start < ROW ? count - start : ROW, end);
        fwrite(lines, 1, end - lines, stdout);
    }
}
