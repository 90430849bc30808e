"""terrarium.py FOLDER Z/X/Y STEP OVERVIEW.raw...: cuts square grids of float32, coarsest first, into Terrarium PNG tiles.

Heights are rounded to multiples of STEP metres, which keeps them within half of that, and makes the tiles small.
"""
import sys
from pathlib import Path

import numpy as np
from PIL import Image

SIDE = 256
folder, root, step, *overviews = sys.argv[1:]
zoom, left, top = map(int, root.split("/"))
for level, path in enumerate(overviews):
    across = 1 << level
    heights = np.fromfile(path, np.float32).reshape(across * SIDE + 1, -1).astype(float)
    codes = np.floor((np.floor(heights / float(step) + 0.5) * float(step) + 32768) * 256).astype(np.uint32)
    colors = np.dstack([codes >> 16, codes >> 8, codes]).astype(np.uint8)
    for x, y in np.ndindex(across, across):
        tile = Path(folder, str(zoom + level), str(left * across + x), f"{top * across + y}.png")
        tile.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(colors[y * SIDE:(y + 1) * SIDE, x * SIDE:(x + 1) * SIDE]).save(tile, optimize=True)
