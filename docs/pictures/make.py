#!/usr/bin/env python3
"""make.py PROGRAMS: draws the codec pages' pictures from generated samples. PROGRAMS is a build's bin folder."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

HERE = Path(__file__).resolve().parent
FONT = ImageFont.truetype("DejaVuSans.ttf", 14)
SIDE = 256  # of a panel


def run(command):
    subprocess.run(command.split(), check=True, stdout=subprocess.DEVNULL)


def decoded(options=""):
    run(f"furl decode in.furl {options} -o out.png")
    return Image.open("out.png").copy()


def encode(image, options):
    image.save("in.png")
    run(f"furl encode {options} in.png -o in.furl")


def enlarged(image):
    return image.convert("RGB").resize((SIDE, SIDE), Image.NEAREST)


def with_grid(image, step, color):
    draw = ImageDraw.Draw(image)
    for at in range(step, SIDE, step):
        draw.line([(at, 0), (at, SIDE)], color)
        draw.line([(0, at), (SIDE, at)], color)
    return image


def save(name, panels):
    gap = 12
    sheet = Image.new("RGB", (len(panels) * (SIDE + gap) + gap, SIDE + gap + 32), "white")
    for i, (caption, image) in enumerate(panels):
        left = gap + i * (SIDE + gap)
        sheet.paste(image, (left, gap))
        ImageDraw.Draw(sheet).text((left + SIDE / 2, SIDE + gap + 16), caption, "black", FONT, "mm")
    sheet.quantize(256, kmeans=1, dither=Image.NONE).save(HERE / f"{name}.png", optimize=True)


def rle():
    half = [[0, 3, 4, 5], [1, 2, 7, 6], [14, 13, 8, 9], [15, 12, 11, 10],  # from formats.md
            [16, 17, 30, 31], [19, 18, 29, 28], [20, 23, 24, 27], [21, 22, 25, 26]]
    steps = np.array([row + [63 - step for step in reversed(row)] for row in half])
    curve = [(place % 8, place // 8) for place in np.argsort(steps, axis=None).tolist()]
    run("furl-sample map map.png")
    encode(Image.open("map.png").crop((200, 760, 216, 776)), "rle --colors 4")
    texels = decoded()
    path, runs = (with_grid(enlarged(texels), SIDE // 2, "white") for _ in range(2))
    count = 0
    for left, top in (0, 0), (8, 0), (0, 8), (8, 8):
        walk = [(left + x, top + y) for x, y in curve]
        centres = [(16 * x + 8, 16 * y + 8) for x, y in walk]
        ImageDraw.Draw(path).line(centres, "black", 2)
        for i, (x, y) in enumerate(centres):
            if i > 0 and texels.getpixel(walk[i]) == texels.getpixel(walk[i - 1]):
                ImageDraw.Draw(runs).line(centres[i - 1:i + 1], "black", 2)
            else:
                ImageDraw.Draw(runs).ellipse((x - 3, y - 3, x + 4, y + 4), "black")
                count += 1
    save("rle", [("256 texels of a map", enlarged(texels)), ("the curve through each block", path),
                 (f"{count} runs, each from a dot", runs)])


def adaptive():
    y, x = np.mgrid[:SIDE, :SIDE]
    glow = np.maximum(1 - np.hypot(x - 112, y - 120) / 104, 0) ** 2
    rings = (np.hypot(x - 184, y - 184) < 40) * (0.5 + 0.4 * np.sin(np.hypot(x - 184, y - 184)))
    source = Image.fromarray((255 * np.minimum(1.6 * glow + rings, 1)).astype(np.uint8))
    encode(source, "adaptive --max-error 2 --cell-size 16")
    run(f"furl-view in.furl --window {SIDE}x{SIDE} --keys h1o --screenshot cells.png")
    save("adaptive", [("the source", enlarged(source)), ("its cells, coloured by scale", enlarged(Image.open("cells.png"))),
                      ("decoded within 2", enlarged(decoded()))])


def vq():
    run("furl-sample volume volume.raw")
    source = Image.fromarray(np.fromfile("volume.raw", np.uint8).reshape(128, 128, 128)[64, 32:96, 48:112].copy())
    encode(source, "vq --block 4x4 --codewords 16")
    result = decoded()
    blocks = np.array(result).reshape(16, 4, 16, 4).swapaxes(1, 2).reshape(256, 16)
    book = Image.new("RGB", (SIDE, SIDE), "white")
    codewords = sorted(np.unique(blocks, axis=0), key=lambda codeword: int(codeword.sum()))
    for i, codeword in enumerate(codewords):
        book.paste(Image.fromarray(codeword.reshape(4, 4)).resize((56, 56), Image.NEAREST),
                   (i % 4 * 64 + 4, i // 4 * 64 + 4))
    save("vq", [("a slice of a volume", enlarged(source)), (f"{len(codewords)} codewords of 4 x 4", book),
                ("one codeword for each block", with_grid(enlarged(result), 16, (60, 110, 190)))])


def codebook():
    run("furl-sample imagery imagery.png")
    encode(Image.open("imagery.png"), "codebook --bpp 2")
    box = (384, 448, 448, 512)
    coarse, whole = decoded("--no-error-map").crop(box), decoded().crop(box)
    correction = np.clip(128 + 4 * (np.array(whole, int) - np.array(coarse, int)), 0, 255).astype(np.uint8)
    save("codebook", [("blocks from the codebooks", with_grid(enlarged(coarse), 32, "black")),
                      ("the error map, 4 times as strong", enlarged(Image.fromarray(correction))),
                      ("their sum", enlarged(whole))])


def lightfield():
    run("furl-sample light-field views.png")
    run("furl encode lightfield views --bpp 0.5 -o in.furl")
    run("furl decode in.furl -o decoded.png")
    view, far, result = (np.array(Image.open(f"{name}.png"), int)
                         for name in ("views/view_00_00", "views/view_00_01", "decoded/view_00_00"))

    def difference(other):
        return Image.fromarray(np.clip(128 + 4 * (other - view), 0, 255).astype(np.uint8))

    save("lightfield", [("a view", Image.fromarray(view.astype(np.uint8))),
                        ("the next view less this, times 4", difference(far)),
                        ("the error at 0.5 bits, times 4", difference(result))])


def height():
    run("furl-sample terrain terrain_1025x1025_float32.raw")
    run("furl encode height terrain_1025x1025_float32.raw --max-error 1 -o in.furl")
    panels = []
    for level in 6, 4, 2:
        side = 1025 >> level
        run(f"furl decode in.furl --level {level} -o level.raw")
        heights = np.fromfile("level.raw", np.float32).reshape(side, side)
        down, right = np.gradient(heights, 12000 / side)
        light = np.clip(0.7 + 0.5 * (down + right), 0.15, 1)[..., None]
        color = np.where(heights[..., None] < 0, (120, 170, 230), (240, 230, 200)) * light
        panels.append((f"level {level}: {side} x {side} heights", enlarged(Image.fromarray(color.astype(np.uint8)))))
    save("height", panels)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    os.environ["PATH"] = os.path.abspath(sys.argv[1]) + os.pathsep + os.environ["PATH"]
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for picture in rle, adaptive, vq, codebook, lightfield, height:
            picture()
