"""Writes a coloured LAS scan of hills, in tiles of a million points that lie at random.

usage, from the top folder: python3 -B -m tests.bench.frames.make_scan MILLIONS FILE
"""
import math
import random
import struct
import sys

TILE_POINTS = 1_000_000
TILE_MILLIMETRES = 100_000
HEADER = struct.Struct("<4s20xBB68xHIIBHI20x12d")
POINT = struct.Struct("<3iHB5x3H")


def random_point(chance: random.Random) -> bytes:
    x, y = chance.randrange(TILE_MILLIMETRES), chance.randrange(TILE_MILLIMETRES)
    height = (1 + math.sin(math.tau * x / TILE_MILLIMETRES) * math.cos(math.tau * y / TILE_MILLIMETRES)) / 2
    return POINT.pack(x, y, int(20_000 * height) + chance.randrange(30), 0, 9, int(60_000 * height), 40_000, 20_000)


def write_scan(tiles: int, path: str) -> None:
    side = math.ceil(math.sqrt(tiles))
    east, north, metres = 500_000, 5_400_000, side * TILE_MILLIMETRES / 1000
    chance = random.Random(1)
    # A tile is one long number, so that one sum moves all its points.
    tile = int.from_bytes(b"".join(random_point(chance) for _ in range(TILE_POINTS)), "little")
    step = int.from_bytes(POINT.pack(TILE_MILLIMETRES, *[0] * 7) * TILE_POINTS, "little")
    with open(path, "wb") as file:
        file.write(HEADER.pack(b"LASF", 1, 2, HEADER.size, HEADER.size, 0, 2, POINT.size, tiles * TILE_POINTS,
                               0.001, 0.001, 0.001, east, north, 0, east + metres, east, north + metres, north, 21, 0))
        for number in range(tiles):
            moved = tile + step * (number % side + (number // side << 32))
            file.write(moved.to_bytes(POINT.size * TILE_POINTS, "little"))


write_scan(int(sys.argv[1]), sys.argv[2])
