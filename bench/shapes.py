"""Large programs of awkward shapes, whose cost must grow in proportion to their size."""

from collections.abc import Callable
from typing import NamedTuple


class Shape(NamedTuple):
    """`program` gives the text for a size, and `size` is the large one."""

    label: str
    size: int
    program: Callable[[int], str]


def each(count: int, code: str) -> str:
    """The code once for each index `{i}`, whose successor is `{j}`."""
    return "".join(code.format(i=index, j=index + 1) + "\n" for index in range(count))


def names(count: int, value: str) -> str:
    return each(count + 1, f"x{{i}}: {value};")


def total(count: int, term: str = "x{i}") -> str:
    return f"0 {each(count, term + ' +')} printLine\n"


def nested_loops(depth: int) -> str:
    return names(depth, "0") + each(depth, "1 dynamic [x{i} 1 + !x{i}") + "] times " * depth + total(depth)


def straight_line(operations: int) -> str:
    return "1 dynamic " + "dup 3 rotl + 7 xor 5 * " * (operations // 4) + "printLine"


def live_names(count: int) -> str:
    return names(count, "{i} dynamic") + each(count, "x{i} 3 > [x{j} 7 x{i} / + !x{i}] when") + total(count)


def live_values(count: int) -> str:
    return f"{count} [dynamic] unroll {count - 1} [drop dup 0 < [dup print] when +] unroll printLine"


def live_buffers(count: int) -> str:
    return names(count, "4 Int32 buffer") + each(count, "x{i} 1 at 3 > [1 print] when") + total(count, "x{i} 1 at")


def shift_register(count: int) -> str:
    return names(count, "0") + f"10 dynamic [{each(count, 'x{j} x{i} xor !x{i}')} 1 !x{count}] times " + total(count)


def table(entries: int) -> str:
    entry = "8 [drop dup 1 and 0 = [1 rshift] [1 rshift 0xA001 xor] if] unroll"
    return f"t: ({entries} [{entry}] unroll); t 5 dynamic at printLine"


def dropped_buffers(count: int) -> str:
    return f"0 {count} [b: 4_000_000 Int32 buffer; 1 b 3_999_999 put b 3_999_999 at +] times printLine"


SHAPES = [
    Shape("nested loops", 40, nested_loops),
    Shape("operations in a line", 200_000, straight_line),
    Shape("names, a branch each", 10_000, live_names),
    Shape("values, a branch each", 10_000, live_values),
    Shape("buffers, a branch each", 10_000, live_buffers),
    Shape("zeros shifted in a loop", 10_000, shift_register),
    Shape("entries of a table", 65_536, table),
    Shape("16 MB buffers dropped", 2_000, dropped_buffers),
]
