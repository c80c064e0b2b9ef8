"""What the ports read. Each function gives about a megabyte, always the same, that stays valid when it is repeated."""

import base64
import functools
import gzip
import itertools
import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

PIECE = 1_000_000
BLOCK = 65_536
LATIN = "eeeettaaooiinnsshrdlcumwfgypbvk"


def noise() -> bytes:
    return random.Random(1).randbytes(PIECE)


def base64_lines() -> bytes:
    # 57 bytes make a line of 77, with no padding.
    return base64.encodebytes(noise()[: PIECE // 77 * 57])


def prose(rng: random.Random, alphabet: str) -> Iterator[str]:
    """Sentences of made-up words, whose frequencies follow Zipf's law."""
    words = ["".join(rng.choices(alphabet, k=rng.randint(2, 11))) for _ in range(3000)]
    weights = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))
    while True:
        yield " ".join(rng.choices(words, cum_weights=weights, k=rng.randint(4, 24))) + ".\n"


def many_scripts() -> bytes:
    """UTF-8: sentences in ASCII, accented Latin, Cyrillic, Han and emoji."""
    rng = random.Random(2)
    cyrillic, han, emoji = ("".join(map(chr, range(first, first + 32))) for first in (0x430, 0x4E00, 0x1F600))
    scripts = [prose(rng, alphabet) for alphabet in (LATIN, LATIN + "éüñ", cyrillic, han, emoji)]
    return piece(lambda: next(rng.choices(scripts, weights=(50, 20, 15, 13, 2))[0]).encode())


def piece(part: Callable[[], bytes]) -> bytes:
    whole = bytearray()
    while len(whole) < PIECE:
        whole += part()
    return bytes(whole)


class Match(NamedTuple):
    """Literal bytes, and then `length` bytes from `distance` back. The last of a block has only literals."""

    literals: bytes
    distance: int = 0
    length: int = 0


def matches(block: bytes) -> Iterator[Match]:
    """Greedy LZ77. It keeps clear of the block's end, as LZ4 demands."""
    latest: dict[bytes, int] = {}
    start = position = 0
    while position < len(block) - 12:
        key = block[position : position + 4]
        earlier = latest.get(key)
        latest[key] = position
        if earlier is None:
            position += 1
            continue
        length = 4
        while position + length < len(block) - 5 and block[earlier + length] == block[position + length]:
            length += 1
        yield Match(block[start:position], position - earlier, length)
        start = position = position + length
    yield Match(block[start:])


def plain_blocks() -> Iterator[bytes]:
    """Mostly prose. Repeated lines, runs and noise add long matches, overlapping ones and long literals."""
    rng = random.Random(3)
    sentences = prose(rng, LATIN)
    while True:
        block = bytearray()
        while len(block) < BLOCK:
            (kind,) = rng.choices(("prose", "repeat", "run", "noise"), weights=(75, 15, 5, 5))
            size = rng.randint(8, 300)
            if kind == "prose":
                block += next(sentences).encode()
            elif kind == "repeat":
                block += block[rng.randint(0, len(block)) :][:size]
            elif kind == "run":
                block += rng.choice((b" ", b"-=", b"\0\0\0\1")) * (size // 4)
            else:
                block += rng.randbytes(size)
        yield bytes(block[:BLOCK])


def compressed(encode: Callable[[bytes], bytes]) -> bytes:
    blocks = (len(block).to_bytes(4, "little") + block for block in map(encode, plain_blocks()))
    return piece(functools.partial(next, blocks))


def lz4_block(block: bytes) -> bytes:
    def excess(length: int) -> bytes:
        return b"" if length < 15 else b"\xff" * ((length - 15) // 255) + bytes([(length - 15) % 255])

    packed = bytearray()
    for literals, distance, length in matches(block):
        packed.append(min(len(literals), 15) << 4 | min(max(length - 4, 0), 15))
        packed += excess(len(literals)) + literals
        if length:
            packed += distance.to_bytes(2, "little") + excess(length - 4)
    return bytes(packed)


def snappy_block(block: bytes) -> bytes:
    packed = bytearray()
    size = len(block)
    while size > 127:
        packed.append(size & 127 | 128)
        size >>= 7
    packed.append(size)
    for literals, distance, length in matches(block):
        if len(literals) > 60:
            width = 1 if len(literals) <= 256 else 2
            packed += bytes([(59 + width) << 2]) + (len(literals) - 1).to_bytes(width, "little")
        elif literals:
            packed.append((len(literals) - 1) << 2)
        packed += literals
        for done in range(0, length, 64):
            count = min(length - done, 64)
            if 4 <= count < 12 and distance < 2048:
                packed += bytes([distance >> 8 << 5 | (count - 4) << 2 | 1, distance & 255])
            else:
                packed += bytes([(count - 1) << 2 | 2]) + distance.to_bytes(2, "little")
    return bytes(packed)


def lz4() -> bytes:
    return compressed(lz4_block)


def snappy() -> bytes:
    return compressed(snappy_block)


def gzip_member() -> bytes:
    """It holds about a megabyte."""
    return gzip.compress(piece(functools.partial(next, plain_blocks())), compresslevel=6, mtime=0)
