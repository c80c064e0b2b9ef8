"""Generated programs that say the same in stk and in C, for timing compilers."""

import random
from typing import NamedTuple

STATEMENTS_PER_FUNCTION = 20
VARIABLES = "abcd"

C_HEAD = "int printf(const char *, ...);\ntypedef unsigned long long u64;\n"


class Twin(NamedTuple):
    stk: str
    c: str


def one_line() -> Twin:
    return Twin(
        "12n32 dynamic 2 rshift printLine\n",
        'int printf(const char *, ...); int main(void) { volatile unsigned x = 12; printf("%u\\n", x >> 2); }\n',
    )


def program(functions: int, statements: int = STATEMENTS_PER_FUNCTION) -> Twin:
    """Exported functions, each called once on the result of the one before."""
    rng = random.Random(1)
    names = [f"f{index}" for index in range(functions)]
    bodies = [function(rng, name, statements) for name in names]
    return Twin(
        "".join(body.stk for body in bodies)
        + "{} () {} [\n  argumentCount 1 + Nat64 cast\n"
        + "".join(f"  {name}\n" for name in names)
        + '  printLine\n] "main" exportFunction\n',
        C_HEAD
        + "".join(body.c for body in bodies)
        + "int main(int argc, char **argv) {\n  u64 x = argc;\n"
        + "".join(f"  x = {name}(x);\n" for name in names)
        + '  printf("%llu\\n", x);\n}\n',
    )


def function(rng: random.Random, name: str, statements: int) -> Twin:
    lines = [statement(rng) for _ in range(statements)]
    return Twin(
        "{a: Nat64;} Nat64 {} [\n  a:; b: a 1n64 +; c: a 3 lshift; d: a ~;\n"
        + "".join(f"  {line.stk}\n" for line in lines)
        + f'  a b xor c + d xor] "{name}" exportFunction\n',
        f"u64 {name}(u64 a) {{\n  u64 b = a + 1, c = a << 3, d = ~a;\n"
        + "".join(f"  {line.c}\n" for line in lines)
        + "  return ((a ^ b) + c) ^ d; }\n",
    )


def statement(rng: random.Random) -> Twin:
    """Each statement updates a variable from its old value, so that none is dead."""
    x, y, z = rng.sample(VARIABLES, 3)
    n = rng.randrange(1, 64)
    k = f"0x{rng.getrandbits(64) | 1:X}"
    return rng.choice([
        Twin(f"{x} {y} {n} rshift xor !{x}", f"{x} ^= {y} >> {n};"),
        Twin(f"{x} {y} {n} lshift + !{x}", f"{x} += {y} << {n};"),
        Twin(f"{x} {k}n64 * {y} + !{x}", f"{x} = {x} * {k}ULL + {y};"),
        Twin(f"{x} {y} {k}n64 and xor !{x}", f"{x} ^= {y} & {k}ULL;"),
        Twin(f"{x} {y} {z} 63n64 and rshift - !{x}", f"{x} -= {y} >> ({z} & 63);"),
        Twin(f"{y} {z} < [{x} {k}n64 + !{x}] when", f"if ({y} < {z}) {x} += {k}ULL;"),
        Twin(
            f"{y} 1n64 and 0n64 = [{x} {z} {n} lshift xor !{x}] [{z} {k}n64 - !{z}] if",
            f"if (({y} & 1) == 0) {x} ^= {z} << {n}; else {z} -= {k}ULL;",
        ),
    ])
