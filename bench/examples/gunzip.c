// It takes only headers without optional fields, which is all that the benchmark's input has.
#include "../ports/port.h"

enum { FLUSH_AT = 262144, FARTHEST = 32768, LONGEST = 258, TABLE_BITS = 10, MAX_BITS = 15 };

// ---- Output ----

static u32 crc_tables[8][256], crc, total;
static u8 window[FLUSH_AT + LONGEST + 8];
static int filled, written;

static void flush(void) {
    const u8 *next = window + written;
    int count = filled - written;
    fwrite(next, 1, count, stdout);
    total += count;
    u32 remainder = ~crc;
    for (; count >= 8; count -= 8, next += 8) {
        u64 word = load64(next) ^ remainder;
        remainder = crc_tables[7][word & 255] ^ crc_tables[6][word >> 8 & 255] ^ crc_tables[5][word >> 16 & 255] ^
                    crc_tables[4][word >> 24 & 255] ^ crc_tables[3][word >> 32 & 255] ^ crc_tables[2][word >> 40 & 255] ^
                    crc_tables[1][word >> 48 & 255] ^ crc_tables[0][word >> 56];
    }
    while (count--) remainder = crc_tables[0][(u8)remainder ^ *next++] ^ remainder >> 8;
    crc = ~remainder;
    written = filled;
}

static inline void make_room(void) {
    if (filled < FLUSH_AT) return;
    flush();
    memmove(window, window + filled - FARTHEST, FARTHEST);
    filled = written = FARTHEST;
}

// ---- Input ----

static u8 chunk[65536];
static int position = sizeof chunk, limit = sizeof chunk, held;
static u64 pending;

static int has_byte(void) {
    if (position == sizeof chunk) limit = fread(chunk, 1, sizeof chunk, stdin), position = 0;
    return position < limit;
}

static inline void refill(void) {
    if (position + 8 <= limit) {
        pending |= load64(chunk + position) << held;
        position += (63 - held) >> 3;
        held |= 56;
    } else {
        for (; held < 56 && has_byte(); held += 8) pending |= (u64)chunk[position++] << held;
    }
}

static inline u32 peek(int count) { return pending & ((1ull << count) - 1); }

static inline u32 take(int count) {
    if (count > held) fail("unexpected end of file");
    u32 value = peek(count);
    pending >>= count;
    held -= count;
    return value;
}

static u32 read_bits(int count) {
    refill();
    return take(count);
}

// ---- Huffman codes ----

typedef struct {
    struct { u16 symbol; u8 length; } table[1 << TABLE_BITS];
    int counts[MAX_BITS + 1];
    u16 sorted[288];
} Code;

static Code literal_code, distance_code, length_code;

static void build(Code *code, const u8 *lengths, int count) {
    memset(code->counts, 0, sizeof code->counts);
    memset(code->table, 0, sizeof code->table);
    for (int symbol = 0; symbol < count; symbol++) code->counts[lengths[symbol]]++;
    int patterns[MAX_BITS + 1], ranks[MAX_BITS + 1], end = 0, used = 0;
    for (int length = 1; length <= MAX_BITS; length++) {
        patterns[length] = end * 2, ranks[length] = used;
        end = end * 2 + code->counts[length], used += code->counts[length];
    }
    if (end != 1 << MAX_BITS && !(used <= 1 && used == code->counts[1])) fail("invalid code");
    for (int symbol = 0; symbol < count; symbol++) {
        int length = lengths[symbol], reversed = 0;
        if (!length) continue;
        int pattern = patterns[length]++;
        code->sorted[ranks[length]++] = symbol;
        if (length > TABLE_BITS) continue;
        for (int bit = 0; bit < length; bit++) reversed = reversed << 1 | (pattern >> bit & 1);
        for (int i = reversed; i < 1 << TABLE_BITS; i += 1 << length) code->table[i].symbol = symbol, code->table[i].length = length;
    }
}

static int search(const Code *code) {
    int bits = peek(MAX_BITS), offset = 0, rank = 0;
    for (int length = 1; length <= MAX_BITS; length++) {
        offset = offset * 2 + (bits >> (length - 1) & 1);
        if (offset < code->counts[length]) {
            take(length);
            return code->sorted[rank + offset];
        }
        offset -= code->counts[length], rank += code->counts[length];
    }
    fail("invalid symbol");
}

static inline int decode(const Code *code) {
    int index = peek(TABLE_BITS);
    if (!code->table[index].length) return search(code);
    take(code->table[index].length);
    return code->table[index].symbol;
}

// ---- Blocks ----

static int length_bases[29], length_extras[29], distance_bases[30], distance_extras[30];

static void inflate_symbols(void) {
    for (;;) {
        make_room();
        refill();
        int symbol = decode(&literal_code);
        if (symbol < 256) {
            window[filled++] = symbol;
            continue;
        }
        if (symbol == 256) return;
        if ((symbol -= 257) >= 29) fail("invalid length");
        int length = length_bases[symbol] + take(length_extras[symbol]);
        if ((symbol = decode(&distance_code)) >= 30) fail("invalid distance");
        int distance = distance_bases[symbol] + take(distance_extras[symbol]);
        if (distance > filled) fail("distance too far back");
        u8 *next = window + filled, *end = next + length;
        if (distance >= 8)
            for (; next < end; next += 8) memcpy(next, next - distance, 8);
        else
            for (; next < end; next++) *next = next[-distance];
        filled += length;
    }
}

static void read_codes(void) {
    static const u8 order[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    u8 lengths[320] = {0};
    int literals = read_bits(5) + 257, distances = read_bits(5) + 1, given = read_bits(4) + 4;
    for (int i = 0; i < given; i++) lengths[order[i]] = read_bits(3);
    build(&length_code, lengths, 19);
    for (int i = 0; i < literals + distances;) {
        refill();
        int symbol = decode(&length_code);
        int repeats = symbol == 16 ? take(2) + 3 : symbol == 17 ? take(3) + 3 : symbol == 18 ? take(7) + 11 : 1;
        if (i + repeats > literals + distances || (symbol == 16 && i == 0)) fail("invalid repeat");
        memset(lengths + i, symbol == 16 ? lengths[i - 1] : symbol > 16 ? 0 : symbol, repeats);
        i += repeats;
    }
    build(&literal_code, lengths, literals);
    build(&distance_code, lengths + literals, distances);
}

static void use_fixed_codes(void) {
    u8 lengths[320];
    for (int i = 0; i < 320; i++) lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5;
    build(&literal_code, lengths, 288);
    build(&distance_code, lengths + 288, 32);
}

static void copy_stored(void) {
    take(held % 8);
    u32 count = read_bits(16);
    if ((count ^ read_bits(16)) != 0xFFFF) fail("invalid stored block");
    while (count--) make_room(), window[filled++] = read_bits(8);
}

static void inflate_member(void) {
    if (read_bits(32) != 0x088B1F) fail("not a plain gzip header");
    read_bits(24), read_bits(24);
    crc = total = filled = written = 0;
    for (int is_last = 0; !is_last;) {
        is_last = read_bits(1);
        switch (read_bits(2)) {
        case 0: copy_stored(); break;
        case 1: use_fixed_codes(), inflate_symbols(); break;
        case 2: read_codes(), inflate_symbols(); break;
        default: fail("invalid block");
        }
    }
    flush();
    take(held % 8);
    if (read_bits(32) != crc || read_bits(32) != total) fail("wrong check value");
}

int main(void) {
    for (u32 byte = 0; byte < 256; byte++) {
        u32 remainder = byte;
        for (int bit = 0; bit < 8; bit++) remainder = remainder & 1 ? remainder >> 1 ^ 0xEDB88320 : remainder >> 1;
        crc_tables[0][byte] = remainder;
    }
    for (int k = 1; k < 8; k++)
        for (int byte = 0; byte < 256; byte++)
            crc_tables[k][byte] = crc_tables[0][(u8)crc_tables[k - 1][byte]] ^ crc_tables[k - 1][byte] >> 8;
    for (int i = 0, base = 3; i < 28; base += 1 << length_extras[i++]) length_extras[i] = i < 4 ? 0 : i / 4 - 1, length_bases[i] = base;
    length_bases[28] = LONGEST;
    for (int i = 0, base = 1; i < 30; base += 1 << distance_extras[i++]) distance_extras[i] = i < 2 ? 0 : i / 2 - 1, distance_bases[i] = base;
    do inflate_member();
    while (held || has_byte());
}
