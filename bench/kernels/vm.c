// A stack machine that runs bytecode: the total length of Collatz sequences.
#include "kernel.h"

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, SHIFT, MASK, LESS, JUMP, JUMP_IF_ZERO, HALT };

// The variables are 0: the start, 1: the current number, 2: the steps. A comment gives its line's address.
int program[] = {
    PUSH, 0, LOAD, 0, LESS, JUMP_IF_ZERO, 62,                       // 0
    LOAD, 0, STORE, 1,                                              // 7
    PUSH, 1, LOAD, 1, LESS, JUMP_IF_ZERO, 53,                       // 11
    LOAD, 2, PUSH, 1, ADD, STORE, 2,                                // 18
    LOAD, 1, PUSH, 1, MASK, JUMP_IF_ZERO, 44,                       // 25
    LOAD, 1, PUSH, 3, MULTIPLY, PUSH, 1, ADD, STORE, 1, JUMP, 11,   // 32
    LOAD, 1, PUSH, 1, SHIFT, STORE, 1, JUMP, 11,                    // 44
    LOAD, 0, PUSH, -1, ADD, STORE, 0, JUMP, 0,                      // 53
    LOAD, 2, HALT,                                                  // 62
};

static int64_t execute(const int *code, int64_t input) {
    int64_t stack[16], variables[4] = {input};
    int pc = 0, top = 0;
    for (;;) {
        switch (code[pc++]) {
        case PUSH: stack[top++] = code[pc++]; break;
        case LOAD: stack[top++] = variables[code[pc++]]; break;
        case STORE: variables[code[pc++]] = stack[--top]; break;
        case ADD: top--, stack[top - 1] += stack[top]; break;
        case MULTIPLY: top--, stack[top - 1] *= stack[top]; break;
        case SHIFT: top--, stack[top - 1] >>= stack[top] & 63; break;
        case MASK: top--, stack[top - 1] &= stack[top]; break;
        case LESS: top--, stack[top - 1] = stack[top - 1] < stack[top]; break;
        case JUMP: pc = code[pc]; break;
        case JUMP_IF_ZERO: pc = stack[--top] == 0 ? code[pc] : pc + 1; break;
        default: return stack[top - 1];
        }
    }
}

int main(int argc, char **argv) { printf("%" PRId64 "\n", execute(program, size_argument(argc, argv))); }
