"""The sections `ports` and `loops`: ordinary code, against the faster of gcc and clang.

These programs stand for what users write. Never reshape one to suit the optimiser.
"""

import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import inputs
from harness import HERE, Command, Cost, Harness, run, spelled, stop

PORT_MEGABYTES = 150
PORT_COMPILERS: list[Command] = [["gcc", "-O2"], ["clang", "-O3", "-march=x86-64-v3"]]
LOOP_COMPILERS: list[Command] = [[name, "-O3", "-march=x86-64-v3", "-ffp-contract=off"] for name in ("gcc", "clang")]

# What each port reads.
PORTS: dict[str, Callable[[], bytes]] = {
    "md5": inputs.noise,
    "siphash": inputs.noise,
    "unsnappy": inputs.snappy,
    "unbase64": inputs.base64_lines,
    "blake2s": inputs.noise,
    "utf8": inputs.many_scripts,
    "unlz4": inputs.lz4,
}

# The passes that each loop makes over its buffers: about 0.2 s for the faster twin.
LOOPS = {
    "add": 360_000,
    "mask": 2_000_000,
    "scramble": 350_000,
    "smooth": 600_000,
    "reverse": 1_100_000,
    "delta": 680_000,
    "upper": 1_500_000,
    "clip": 690_000,
    "widen": 650_000,
    "sum": 1_900_000,
    "dot": 1_300_000,
    "parity": 860_000,
    "lines": 910_000,
    "spread": 1_100_000,
    "hamming": 110_000,
    "endian": 730_000,
    "find": 180_000,
    "axpy": 1_000_000,
    "cubic": 200_000,
    "copy": 2_000_000,
    "fill": 970_000,
}


class Table:
    """Prints each program's ratio to the faster of its twins, and then their mean."""

    def __init__(self, harness: Harness, title: str, mean_target: float, worst_target: float) -> None:
        self.harness = harness
        self.mean_target = mean_target
        self.worst_target = worst_target
        self.ratios: dict[str, float] = {}
        print(f"\n{title:22}{'stackc s':>10}{'gcc s':>10}{'clang s':>10}{'ratio':>8}")

    def add(self, name: str, costs: Sequence[Cost]) -> None:
        ours, *twins = (cost.seconds for cost in costs)
        self.ratios[name] = ours / min(twins)
        times = "".join(f"{cost.seconds:10.3f}" for cost in costs)
        print(f"{name:22}{times}{self.harness.judged(self.ratios[name], self.worst_target)}", flush=True)

    def finish(self) -> None:
        self.harness.means(self.ratios, self.mean_target, 52)


def ports(harness: Harness, names: Sequence[str]) -> None:
    table = Table(harness, "ports", mean_target=1.15, worst_target=1.4)
    for name in names:
        table.add(name, race_filter(harness, PORTS[name], rivals(harness, HERE / "ports" / name, PORT_COMPILERS)))
    table.finish()


def race_filter(harness: Harness, piece: Callable[[], bytes], commands: Sequence[Command]) -> list[Cost]:
    """Races commands that read the same repeated piece."""
    stdin = harness.scratch / f"{piece.__name__}.input"
    stdin.write_bytes(piece() * harness.scaled(PORT_MEGABYTES))
    # A decoder writes more than it reads, so outputs are compared in a run that is not timed.
    if len({zlib.crc32(run(command, stdin)) for command in commands}) > 1:
        stop(f"the outputs differ: {list(map(spelled, commands))}")
    return harness.race(commands, harness.rounds, same_output=False, stdin=stdin)


def loops(harness: Harness, names: Sequence[str]) -> None:
    table = Table(harness, "loops", mean_target=1.1, worst_target=1.6)
    for name in names:
        passes = str(harness.scaled(LOOPS[name]))
        commands = [[*command, passes] for command in rivals(harness, HERE / "loops" / name, LOOP_COMPILERS)]
        table.add(name, harness.race(commands, harness.rounds))
    table.finish()


def rivals(harness: Harness, program: Path, compilers: Sequence[Command]) -> list[Command]:
    """The command that runs the stk program, and then its twin from each compiler."""
    twins: list[Command] = [[harness.build(program.with_suffix(".c"), compiler)] for compiler in compilers]
    return [[harness.stackc, "run", program.with_suffix(".stk")], *twins]
