"""figures.py PROGRAMS: what compare and encode say of a result, against NumPy and GDAL."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

FURL = Path(sys.argv.pop(1)).resolve() / "furl"
RANDOM = np.random.default_rng(1)
gdal.UseExceptions()


def attempt(arguments):
    return subprocess.run([FURL, *arguments.split()], capture_output=True, text=True, check=False)


def furl(arguments):
    done = attempt(arguments)
    assert done.returncode == 0, done.stderr
    return done


def write(bands, *options, no_data=None):
    """Writes in.tif. Bands come first."""
    memory = gdal_array.OpenArray(bands)
    if no_data is not None:
        memory.GetRasterBand(1).SetNoDataValue(no_data)
    colors = ["PHOTOMETRIC=RGB", "ALPHA=YES"][: max(len(bands) - 2, 0)]
    gdal.GetDriverByName("GTiff").CreateCopy("in.tif", memory, options=[*colors, *options]).FlushCache()


def decode(level=0):
    furl(f"decode out.furl --level {level} -o out.tif")
    return gdal.Open("out.tif")


def figures():
    return json.loads(furl("compare in.tif out.furl --json").stdout)


class Figures(unittest.TestCase):
    def setUp(self):
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))

    def test_data_is_measured_over_its_own_range(self):
        ramp = np.linspace(-1000, 2000, 2100)
        for dtype, mode in ((np.int16, "vq"), (np.float32, "rle --max-error 40 --tile 1024")):
            source = (ramp + RANDOM.normal(0, 30, (1, 2100, 2100))).astype(dtype)
            source[0, :10] = -9999
            write(source, no_data=-9999)
            furl(f"encode {mode} in.tif -o out.furl")
            valid = source[0, 10:].astype(float)
            rms = np.sqrt(np.mean((decode().ReadAsArray()[10:] - valid) ** 2))
            psnr, found = 20 * np.log10(np.ptp(valid) / rms), figures()
            self.assertAlmostEqual(found["rms_error"], rms, 6)
            self.assertAlmostEqual(found["psnr_over_range"], psnr, 6)
            self.assertAlmostEqual(found["psnr"], psnr if dtype == np.float32 else 20 * np.log10(65535 / rms), 6)
            self.assertEqual(found["voids"], 21000)
            said = furl("compare in.tif out.furl").stdout
            self.assertRegex(said, rf"RMS error {rms:.6g}, PSNR {psnr:.2f} dB .*voids: 21000 texels \(0.5%\)")

    def test_dropped_colours_are_named(self):
        weights = RANDOM.integers(1, 255, (4, 64, 64), dtype=np.uint8)
        weights[3, 8:] = 0
        write(weights)
        for mode in ("rle --bpp 8", "rle --colors 9 --tile 32", "adaptive --rms-error 3", "vq"):
            self.assertRegex(furl(f"encode {mode} in.tif -o out.furl").stderr, r"3584 texels \(87.5%\).*space data")
            self.assertEqual(figures()["hidden_colors"], 3584)
            self.assertRegex(furl("compare in.tif out.furl").stdout, r"alpha of 0: the colour of 3584 texels")
        for mode in ("rle", "rle --max-error 4", "vq --color-space data"):
            self.assertNotIn("warning", furl(f"encode {mode} in.tif -o out.furl").stderr)
        masked = gdal.Open("in.tif", gdal.GA_Update)
        masked.GetRasterBand(4).WriteArray(np.where(weights[3] > 0, 255, 0))
        masked.SetGeoTransform((0, 30, 0, 0, 0, -30))
        del masked
        self.assertNotIn("warning", furl("encode vq in.tif -o out.furl").stderr)
        weights[:3, 8:] = 0
        write(weights)
        self.assertNotIn("warning", furl("encode vq in.tif -o out.furl").stderr)

    def test_white_is_the_files_own(self):
        checks = np.indices((3, 64, 64))[1:].sum(0) % 2
        for bits in (10, 12):
            white = 2**bits - 1
            write((checks * white).astype(np.uint16), f"NBITS={bits}")
            for mode in ("rle --mips", "rle --tile 32", "adaptive --mips", "vq --mips"):
                furl(f"encode {mode} in.tif -o out.furl")
                half_light = round(white * (1.055 * 0.5 ** (1 / 2.4) - 0.055))
                self.assertEqual(np.unique(decode(1).ReadAsArray()).tolist(), [half_light])
            write(RANDOM.integers(0, white, (3, 64, 64), dtype=np.uint16), f"NBITS={bits}")
            furl("encode vq in.tif -o out.furl")
            found = figures()
            self.assertAlmostEqual(found["psnr"], 20 * np.log10(white / found["rms_error"]), 6)

    def test_voids_are_those_that_gdal_finds(self):
        for dtype, marker in ((np.float32, -9999), (np.float32, 1e20), (np.float32, -3.40282e38), (np.float64, 0.1)):
            steps = RANDOM.integers(-12, 12, (1, 40, 40)) * 2.0**-24
            write(np.clip(marker * (1 + steps), np.finfo(dtype).min, None).astype(dtype), no_data=marker)
            source = gdal.Open("in.tif")
            valid = source.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0
            bound = f"--max-error {abs(marker)}"
            others = [f"height --resident {bound}", f"rle {bound}"] if dtype == np.float32 else []
            for mode in (f"height {bound}", f"height {bound} --shared-edges --layout 2", *others):
                with self.subTest(marker=marker, mode=mode):
                    furl(f"encode {mode} in.tif -o out.furl")
                    found = decode()
                    np.testing.assert_array_equal(found.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0, valid)
                    np.testing.assert_array_equal(found.ReadAsArray()[~valid], source.ReadAsArray()[~valid])
                    self.assertEqual(figures()["voids"], np.sum(~valid))

    def test_a_tiled_budget_is_refused_with_the_smallest(self):
        image = RANDOM.integers(1, 255, (1, 200, 300), dtype=np.uint8)
        image[RANDOM.random(image.shape) < np.linspace(0, 0.4, 300)] = 0
        write(image, no_data=0)
        for mode in ("rle --bpp", "rle --mips --bpp", "rle --coarse-bpp", "rle --mips --coarse-bpp", "codebook --bpp"):
            with self.subTest(mode=mode):
                command = f"encode {mode} {{}} --tile 128 in.tif -o out.furl"
                least = float(re.search(r"smallest possible is (\S+)", attempt(command.format(0.01)).stderr)[1])
                furl(command.format(least))
                self.assertEqual(attempt(command.format(least * 0.97)).returncode, 1)
        command = "encode rle --mips --bpp {} --coarse-bpp {} --tile 128 in.tif -o out.furl"
        furl(command.format(*re.findall(r"smallest possible is (\S+)", attempt(command.format(0.01, 0.01)).stderr)))


unittest.main()
