"""check.py FURL_DUMP: compares what Furl reads from the corpus's format files with independent readers."""

import gzip
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import nibabel
import numpy as np
import png
import tifffile
from PIL import Image, ImageOps

TYPES = {"float": "f4", "double": "f8"}
TIFFFILE_DECODES = (1, 8, 32773, 32946)  # none, PackBits and deflate
GREY_OR_RGB = (1, 2)


def read_dump(path):
    header, _, samples = path.read_bytes().partition(b"\n\n")
    fields = dict(line.split(": ") for line in header.decode().splitlines() if ": " in line)
    shape = [int(size) for size in reversed(fields["sizes"].split())]
    return np.frombuffer(samples, TYPES.get(fields["type"], fields["type"])).reshape(shape)


def as_rgba(image):
    image = np.atleast_3d(image)
    opaque = np.full_like(image[..., :1], np.iinfo(image.dtype).max)
    alpha = image[..., -1:] if image.shape[2] % 2 == 0 else opaque
    return np.concatenate([image[..., :3] if image.shape[2] > 2 else np.repeat(image[..., :1], 3, 2), alpha], 2)


def read_png(path):
    """By pypng, without the shift that it would make for significant bits."""
    width, height, rows, info = png.Reader(filename=str(path)).read()
    samples = np.array([list(row) for row in rows], "u2" if info["bitdepth"] == 16 else "u1").reshape(height, width, -1)
    if info["planes"] == 1 and "palette" in info and not info["greyscale"]:
        return np.array(info["palette"], "u1")[samples[..., 0]]
    top = np.iinfo(samples.dtype).max
    image = as_rgba(samples * (top // (2 ** info["bitdepth"] - 1)))
    if "transparent" in info:
        image[(samples == info["transparent"]).all(2), 3] = 0
    return image


def read_picture(path):
    """The samples, and how far a decoder may differ: JPEG is not specified to the bit, nor how 5 bits widen to 8."""
    if path.suffix == ".png":
        return read_png(path), 0
    if path.name == "rgba32-bitfields.bmp":  # Pillow does not know its masks
        data = path.read_bytes()
        width, height = np.frombuffer(data, "<u4", 2, 18)
        pixels = np.frombuffer(data, "<u4", width * height, int.from_bytes(data[10:14], "little")).reshape(height, width)[::-1]
        return np.stack([(pixels & mask) // (mask // 255) for mask in np.frombuffer(data, "<u4", 4, 54)], 2).astype("u1"), 0
    if path.suffix == ".tif":
        with tifffile.TiffFile(path) as file:
            page = file.pages[0]
            if page.compression in TIFFFILE_DECODES and page.photometric in GREY_OR_RGB:
                return np.moveaxis(page.asarray(), 0, -1) if page.planarconfig == 2 else page.asarray(), 0
    if path.name == "pal4rle.bmp":  # Pillow drops the last pixel of an odd literal run
        return np.asarray(Image.open(io.BytesIO(subprocess.run(["bmptopnm", path], check=True, capture_output=True).stdout))), 0
    image = Image.open(path)
    if path.name == "rgba8-lzw.tif":  # premultiplied, which Furl keeps as it is stored
        image.tile = [(*tile[:3], ("RGBA", *tile[3][1:])) for tile in image.tile]
    slack = 12 if "jpeg" in str(path) else int("565" in path.name or "cmyk" in path.name or path.name.startswith("palette"))
    return np.asarray(ImageOps.exif_transpose(image).convert("RGBA") if path.suffix == ".jpg" else image.convert("RGBA")), slack


def read_ascii(path):
    lines = [line.split() for line in path.read_text().replace(",", ".").splitlines() if line.strip()]
    header = {line[0].lower(): float(line[1]) for line in lines if line[0][0].isalpha()}
    values = np.array([line for line in lines if not line[0][0].isalpha()], float).astype("f4")
    return np.where(values == header.get("nodata_value"), np.nan, values)


def read_tiff_grid(path):
    with tifffile.TiffFile(path) as file:
        page = file.pages[0]
        no_data = page.tags[42113].value if 42113 in page.tags else "nan"
        values = np.asarray(Image.open(path)) if page.compression not in TIFFFILE_DECODES else page.asarray()
    return np.where(values == np.float32(no_data), np.nan, values)


def read_grid(path):
    """In the data's own units, with NaN at voids. The generated files hold one of three grids between them."""
    folder, name = path.parent, path.name
    if ".nii" in name or path.suffix == ".hdr":
        return nibabel.load(path).get_fdata().T
    if path.suffix == ".asc":
        return read_ascii(path)
    if name == "found-avf-float-gzip.nrrd":
        return np.frombuffer(gzip.decompress(path.read_bytes().partition(b"\n\n")[2]), "<f4").reshape(20, 93, 74)
    if name.startswith("found-"):
        return read_tiff_grid(path)
    if path.suffix == ".tif":
        return read_ascii(folder / ("float-exponent.asc" if name.startswith("float") or "scale" in name else "int-lower.asc"))
    volume = nibabel.load(folder / "int16.nii").get_fdata().T
    return volume // 8 if name.startswith("uchar") else volume


def lies_right(path, metadata):
    header = nibabel.load(path).header
    if header["sform_code"] == header["qform_code"] == 0:
        return "origin" not in metadata
    spacing, directions, origin = (np.array(metadata[key].split(), float) for key in ("spacing", "directions", "origin"))
    return np.allclose(np.column_stack([directions.reshape(3, 3).T * spacing, origin]), header.get_best_affine()[:3])


def is_right(path, samples, metadata):
    if ".nii" in path.name and not lies_right(path, metadata):
        return False
    if path.parent.name == "grids":
        no_data = np.array(float(metadata.get("no_data", "nan"))).astype(samples.dtype if "no_data" in metadata else float)
        values = np.where(samples == no_data, np.nan, samples * float(metadata.get("scale", 1)) + float(metadata.get("offset", 0)))
        return np.array_equal(values, read_grid(path), equal_nan=True)
    expected, slack = read_picture(path)
    ours, theirs = as_rgba(samples), as_rgba(expected)
    if ours.dtype != theirs.dtype.newbyteorder("=") or ours.shape != theirs.shape:
        return False
    # Decoders of JPEG differ most at sharp edges, in how they enlarge the colour planes.
    error = np.abs(ours.astype(int) - theirs)
    return np.quantile(error, 0.999) <= slack and error.mean() < 1 if slack > 1 else error.max() <= slack


def main():
    if not os.environ.get("FURL_CORPUS"):
        print("skipped: FURL_CORPUS is not set")
        return 0
    files = sorted(Path(os.environ["FURL_CORPUS"], "formats").glob("*/*"))
    files = [path for path in files if not path.name.endswith((".img", ".raw", ".raw.gz"))]  # the data of a header beside them
    counts = {"read correctly": 0, "refused": 0, "misread": 0}
    with tempfile.TemporaryDirectory() as folder:
        lines = subprocess.run([sys.argv[1], folder, *files], check=True, capture_output=True).stdout.splitlines()
        for number, (path, line) in enumerate(zip(files, lines, strict=True)):
            result = json.loads(line)
            verdict = "refused"
            if "metadata" in result:
                verdict = "read correctly" if is_right(path, read_dump(Path(folder, f"{number}.nrrd")), result["metadata"]) else "misread"
            counts[verdict] += 1
            if verdict != "read correctly":
                print(f"{verdict}: {result.get('refusal', path)}")
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    return 0 if counts["read correctly"] == len(files) > 0 else 1


sys.exit(main())
