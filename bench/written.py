"""The section `c`: the examples, ports and kernels as written C, against their twins from the same compiler with the same flags."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import inputs
import ordinary
from harness import HERE, Command, Cost, Harness, run

COMPILER: Command = ["gcc", "-O2"]
TARGET = 1.2

# What each example reads. Its twin is in bench/examples.
EXAMPLES: dict[str, Callable[[], bytes]] = {
    "crc32": inputs.noise,
    "sha256": inputs.noise,
    "xxh64": inputs.noise,
    "hexdump": inputs.noise,
    "gunzip": inputs.gzip_member,
}


def programs(harness: Harness, kernels: Mapping[str, int]) -> None:
    print(f"\n{'written C':22}{'written s':>10}{'twin s':>10}{'ratio':>8}")
    ratios: dict[str, float] = {}

    def report(name: str, costs: Sequence[Cost]) -> None:
        ours, theirs = (cost.seconds for cost in costs)
        ratios[name] = ours / theirs
        print(f"{name:22}{ours:10.3f}{theirs:10.3f}{harness.judged(ratios[name], TARGET)}", flush=True)

    for name, piece in EXAMPLES.items():
        binaries = both(harness, HERE.parent / "examples" / name, HERE / "examples" / name)
        report(f"examples/{name}", ordinary.race_filter(harness, piece, [[binary] for binary in binaries]))
    for name, piece in ordinary.PORTS.items():
        report(name, ordinary.race_filter(harness, piece, [[binary] for binary in both(harness, HERE / "ports" / name)]))
    for name, size in kernels.items():
        report(name, harness.race([[binary, str(size)] for binary in both(harness, HERE / "kernels" / name)], harness.rounds))
    harness.means(ratios, TARGET, 42)


def both(harness: Harness, program: Path, twin: Path | None = None) -> list[Path]:
    """The binary from the stk program, and then that of its twin, which as a rule lies beside it."""
    written = harness.scratch / f"{program.name}-written"
    run([harness.stackc, "build", "--emit", "c", "--main", program.with_suffix(".stk"), "-o", written])
    return [harness.build(source.with_suffix(".c"), COMPILER) for source in (written, twin or program)]
