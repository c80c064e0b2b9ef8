#!/usr/bin/env python3
"""Times stackc beside gcc, clang and tcc, as whole processes that take turns, and prints ratios.

Each NAME is a section or a program; with none, every section runs. The status is 1 if a target is missed, and 2 if a
program fails or its output differs from its twin's.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

import editor
import fast
import ordinary
import shapes
import twins
import written
from harness import HERE, Command, Harness, run

TARGET = HERE.parent / "target"

# The size that each kernel takes as its argument: about 0.4 s for the C twin.
KERNELS = {
    "fib": 42,
    "sieve": 300,
    "sha256": 1200,
    "crc32": 2500,
    "xoshiro": 300_000_000,
    "murmur3": 8_000_000,
    "matrix": 280,
    "nbody": 5_000_000,
    "vm": 100_000,
    "fannkuch": 10,
    "hashtable": 30_000_000,
    "search": 4_000_000,
    "base64": 6000,
    "modular": 800_000,
}
MORE_KERNELS = {
    "chacha20": 2_500_000,
    "quicksort": 4_000_000,
    "adler32": 1500,
    "varint": 300,
    "mandelbrot": 1200,
    "pcg": 200_000_000,
    "levenshtein": 16_000,
    "life": 150_000,
}


class Bench(Harness):
    def write(self, name: str, twin: twins.Twin) -> tuple[Command, Command]:
        """Saves a twin, and gives the commands that take it from source to result with stackc and with tcc."""
        stk, c = self.scratch / f"{name}.stk", self.scratch / f"{name}.c"
        stk.write_text(twin.stk)
        c.write_text(twin.c)
        return [self.stackc, "run", stk], ["tcc", "-run", c]

    def kernels(self, sizes: dict[str, int]) -> None:
        print(f"\n{'run time':22}{'stackc s':>10}{'gcc s':>10}{'ratio':>8}")
        ratios: dict[str, float] = {}
        for name, size in sizes.items():
            stk: Command = [self.stackc, "run", HERE / "kernels" / f"{name}.stk", str(size)]
            c: Command = [self.build(HERE / "kernels" / f"{name}.c"), str(size)]
            ours, theirs = self.race([stk, c], self.rounds)
            ratios[name] = ours.seconds / theirs.seconds
            print(f"{name:22}{ours.seconds:10.3f}{theirs.seconds:10.3f}{self.judged(ratios[name], 1.4)}", flush=True)
        self.means(ratios, 1.05, 42)

    def compile_time(self) -> None:
        print(f"\n{'source to result':22}{'stackc ms':>10}{'tcc ms':>10}{'ratio':>8}")
        for functions, repeats, target in [(0, 40, 1.3), (200, 10, 1.5), (2000, 3, 1.5), (20_000, 1, None)]:
            label = f"{functions:,} functions" if functions else "one line"
            twin = twins.program(functions) if functions else twins.one_line()
            ours, theirs = self.race(self.write(f"compile{functions}", twin), self.rounds * repeats)
            ratio = self.judged(ours.seconds / theirs.seconds, target)
            print(f"{label:22}{ours.seconds * 1e3:10.2f}{theirs.seconds * 1e3:10.2f}{ratio}", flush=True)

    def growth(self) -> None:
        print(f"\n{'ten times the program':42}{'small':>10}{'large':>10}{'ratio':>8}")
        for label, small, large in [
            ("2,000 to 20,000 functions", twins.program(2000), twins.program(20_000)),
            ("20,000 to 200,000 statements", twins.program(1, 20_000), twins.program(1, 200_000)),
        ]:
            pairs = self.write("small", small), self.write("large", large)
            for pair in pairs:
                self.race(pair, 1)
            costs = self.race([stackc for stackc, _ in pairs], self.rounds, same_output=False)
            for unit, before, after in zip(("s", "MB"), *costs):
                print(f"{f'{label}, {unit}':42}{before:10.3f}{after:10.3f}{self.judged(after / before, 12)}", flush=True)

    def awkward_shapes(self) -> None:
        print(f"\n{'against a tenth of the size':36}{'s':>8}{'MB':>8}{'time':>8}{'memory':>21}")
        for label, size, program in shapes.SHAPES:
            paths = [self.scratch / "small.stk", self.scratch / "large.stk"]
            for path, count in zip(paths, (size // 10, size)):
                path.write_text(program(count))
            small, large = self.race([[self.stackc, "run", path] for path in paths], self.rounds, same_output=False)
            ratios = "".join(self.judged(after / before, 12) for before, after in zip(small, large))
            print(f"{f'{size:,} {label}':36}{large.seconds:8.3f}{large.megabytes:8.1f}{ratios}", flush=True)

    def memory(self) -> None:
        print(f"\n{'peak memory':22}{'tcc MB':>10}{'stackc MB':>10}")
        for label, twin, target in [("one line", twins.one_line(), 10), ("2,000 functions", twins.program(2000), 100)]:
            ours, theirs = self.race(self.write("memory", twin), 1)
            print(f"{label:22}{theirs.megabytes:10.2f}  {self.judged(ours.megabytes, target)}")

    def equivalence(self) -> None:
        print(f"\n{'equiv, 2^32 inputs':42}{'seconds':>8}")
        tricks = HERE.parent / "examples" / "tricks.stk"
        for trick in ["lowestBit", "abs", "average"]:
            command: Command = [self.stackc, "equiv", tricks, f"{trick}Trick", f"{trick}Plain"]
            (cost,) = self.race([command], 1)
            print(f"{trick:42}{self.judged(cost.seconds, 10)}", flush=True)

    def executables(self) -> None:
        print(f"\n{'start of an executable':22}{'built ms':>10}{'run ms':>10}{'ratio':>8}")
        for label, twin, repeats in [("one line", twins.one_line(), 40), ("200 functions", twins.program(200), 10)]:
            from_source, _ = self.write("built", twin)
            built = self.scratch / "built"
            run([self.stackc, "build", from_source[-1], "-o", built])
            ours, theirs = self.race([[built], from_source], self.rounds * repeats)
            # Both compile the program, so the target leaves room for noise.
            ratio = self.judged(ours.seconds / theirs.seconds, 1.03)
            print(f"{label:22}{ours.seconds * 1e3:10.2f}{theirs.seconds * 1e3:10.2f}{ratio}", flush=True)

    def embedding(self) -> None:
        lines = cargo("bench", "--package", "stackc-jit", "--bench", "embed").decode().splitlines()
        figures = {name: float(figure) for name, figure in map(str.split, lines)}
        _, tcc = self.write("embed", twins.one_line())
        (tcc_cost,) = self.race([tcc], self.rounds * 40)
        # A function that can fault needs its program's own stack, so it costs more to call and to compile.
        kinds = {"plain": "cannot fault", "checked": "can fault"}
        tables: list[tuple[str, str, str, float, str, Callable[[str], float], float]] = [
            ("call of an export", "pointer", "ns", 1e9, "call", lambda _: figures["call-pointer"], 3),
            ("compile and drop", "tcc", "us", 1e6, "compile", lambda _: tcc_cost.seconds, 0.1),
            ("100,000 rounds", "start", "MB", 1e-6, "after", lambda kind: figures[f"before-{kind}"], 1.05),
        ]
        for title, peer, unit, scale, figure, against, target in tables:
            print(f"\n{title:22}{f'stackc {unit}':>10}{f'{peer} {unit}':>11}{'ratio':>7}")
            for kind, label in kinds.items():
                ours, theirs = figures[f"{figure}-{kind}"], against(kind)
                print(f"{label:22}{ours * scale:10.2f}{theirs * scale:10.2f}{self.judged(ours / theirs, target)}")


SECTIONS: dict[str, Callable[[Bench], None]] = {
    "kernels": lambda bench: bench.kernels(KERNELS),
    "more": lambda bench: bench.kernels(MORE_KERNELS),
    "ports": lambda bench: ordinary.ports(bench, list(ordinary.PORTS)),
    "loops": lambda bench: ordinary.loops(bench, list(ordinary.LOOPS)),
    "fast": fast.tools,
    "c": lambda bench: written.programs(bench, KERNELS | MORE_KERNELS),
    "compile": Bench.compile_time,
    "growth": Bench.growth,
    "shapes": Bench.awkward_shapes,
    "memory": Bench.memory,
    "equiv": Bench.equivalence,
    "build": Bench.executables,
    "lsp": editor.latency,
    "embed": Bench.embedding,
}


def main() -> int:
    sizes = KERNELS | MORE_KERNELS
    groups: dict[str, Collection[str]] = {
        "Sections": SECTIONS,
        "Kernels": sizes,
        "Ports": ordinary.PORTS,
        "Loops": ordinary.LOOPS,
    }
    names = " ".join(f"{title}: {', '.join(group)}." for title, group in groups.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=names)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--stackc", type=Path, help="the binary to time (default: build the release binary)")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each program; shorter jobs get more (default: 5)")
    parser.add_argument("--scale", type=float, default=1, help="the share of their work that ports, loops, fast, and the examples and ports of c do (default: 1)")
    parser.add_argument("--cpu-time", action="store_true", help="count CPU time instead of wall time, for a busy machine")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the C binaries and generated programs here")
    options = parser.parse_args()
    for name in options.names:
        if not any(name in group for group in groups.values()):
            parser.error(f"no section or program is called {name}. {names}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not 0 < options.scale <= 100:
        parser.error("--scale must be above 0 and at most 100")

    stackc = options.stackc.resolve() if options.stackc else release_binary()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (options.keep or Path(temporary)).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        bench = Bench(stackc, scratch, options.rounds, options.scale, options.cpu_time)
        if chosen := {name: sizes[name] for name in options.names if name in sizes}:
            bench.kernels(chosen)
        if ports := [name for name in options.names if name in ordinary.PORTS]:
            ordinary.ports(bench, ports)
        if loops := [name for name in options.names if name in ordinary.LOOPS]:
            ordinary.loops(bench, loops)
        for name in options.names or SECTIONS:
            if name in SECTIONS:
                SECTIONS[name](bench)
    return int(bench.missed)


def release_binary() -> Path:
    cargo("build", "--release", "--package", "stackc")
    return TARGET / "release" / "stackc"


def cargo(*arguments: str) -> bytes:
    return run(["cargo", *arguments, "--manifest-path", HERE.parent / "Cargo.toml", "--target-dir", TARGET])


if __name__ == "__main__":
    sys.exit(main())
