"""kinds.py FURL [unittest's arguments]: the files that people have, through the tool, checked with other readers."""
import gzip
import os
import shlex
import struct
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path

import nibabel
import numpy as np
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image

sys.dont_write_bytecode = True
from files import PLACE, dump, gdal, noise, nrrd_header, osr, read_nrrd, with_gdal, wkt

TOOL = Path(sys.argv.pop(1)).resolve()
GREY, COLOR = noise((20, 24)), noise((20, 24, 3))
HEIGHTS, VOLUME = noise((20, 24), np.int16, 3000), noise((12, 6, 8))


def save(samples, path, **options):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(samples).save(path, **options)
    return path


def write(path, data):
    Path(path).write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def save_views(folder):
    field = noise((2, 3, 8, 8, 3))
    for row, column in np.ndindex(2, 3):
        save(field[row, column], f"{folder}/view_0{row}_0{column}.png")
    return field


def save_netcdf(path, variables, dimensions):
    root = gdal.GetDriverByName("netCDF").CreateMultiDimensional(path).GetRootGroup()
    shape = next(iter(variables.values())).shape
    axes = [root.CreateDimension(name, None, None, size) for name, size in zip(dimensions, shape)]
    for axis in axes:
        # With y falling, the first row is the top one.
        steps = root.CreateMDArray(axis.GetName(), [axis], gdal.ExtendedDataType.Create(gdal.GDT_Float64))
        steps.Write(np.arange(axis.GetSize(), dtype=float)[::-1 if axis.GetName() == "lat" else 1].copy())
    for name, samples in variables.items():
        root.CreateMDArray(name, axes, gdal.ExtendedDataType.Create(gdal.GDT_Int16)).Write(samples)
    return path


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def furl(self, command, status=0, says=None):
        """Without `says`, a run that succeeds may not warn."""
        run = subprocess.run([TOOL, *shlex.split(command)], capture_output=True, text=True, timeout=60, check=False)
        self.assertEqual(run.returncode, status, f"{command}: {run.stderr}")
        if says is None:
            self.assertNotIn("warning", run.stderr)
        else:
            self.assertRegex(run.stderr, says)
        if status == 1:
            self.assertEqual(len([line for line in run.stderr.splitlines() if "warning" not in line]), 1, run.stderr)
        return run.stdout

    def refuses(self, source, says):
        self.furl(f"encode rle {source} -o refused.furl", 1, says)
        self.assertFalse(Path("refused.furl").exists())

    def through(self, source, output="out.nrrd", codec="rle", says=None):
        self.furl(f"encode {codec} {source} -o a.furl", says=says)
        self.furl(f"decode a.furl -o {output}", says="^$|NRRD file does not keep")
        return read_nrrd(output) if output.endswith(".nrrd") else gdal.Open(output)

    def reads(self, expected):
        """Many files in one process. Returns their metadata."""
        results = dump(TOOL.with_name("furl-dump"), list(expected))
        for (path, samples), result in zip(expected.items(), results):
            self.assertIsNone(result.get("refusal"))
            assert_array_equal(result["samples"], samples, str(path))
        return [result["metadata"] for result in results]

    def spares(self, path, command, says="would replace an input"):
        before = Path(path).read_bytes()
        self.furl(command, 1, says)
        self.assertEqual(Path(path).read_bytes(), before)


class NoHarm(Case):
    def test_sources_behind_a_header_are_not_replaced(self):
        with_gdal("source.furl", "GTiff", GREY)
        gdal.Translate("a.vrt", "source.furl", format="VRT")
        self.spares("source.furl", "encode rle a.vrt -o source.furl")
        gdal.BuildVRT("outer.vrt", ["a.vrt"])
        self.spares("source.furl", "encode rle outer.vrt -o source.furl")
        write("data.furl", VOLUME.tobytes())
        write("a.nhdr", nrrd_header(VOLUME, "encoding: raw", "data file: data.furl"))
        self.spares("data.furl", "encode rle a.nhdr -o data.furl")

    def test_a_codebook_is_not_replaced(self):
        self.furl(f"encode vq {save(COLOR, 'a.png')} -o book.furl")
        self.spares("book.furl", "encode vq a.png --codebook book.furl -o ./book.furl")

    def test_views_are_not_replaced(self):
        field = save_views("field")
        self.furl("encode adaptive field -o a.furl")
        self.spares("field/view_00_01.png", "compare field a.furl --diff field/view_00_01.png")
        self.spares("field/view_00_01.png", "decode a.furl -o field.png", "Furl did not write")
        for _ in range(2):
            self.furl("decode a.furl -o mine.png")
        assert_array_equal(Image.open("mine/view_01_02.png"), field[1, 2])

    def test_odd_outputs_get_an_answer(self):
        self.furl(f"encode rle {save(GREY, 'a.png')} -o -", 2, "standard output")
        self.furl("encode rle a.png -o ''", 2, "name a file")
        self.furl("encode rle a.png -o b.png", says="will be a .furl file")
        self.furl("decode b.png -o -", 2, "must end in")
        self.assertFalse(Path("-").exists())

    def test_old_side_files_do_not_describe_a_new_picture(self):
        self.furl(f"encode rle {save(GREY, 'plain.png')} -o a.furl")
        with_gdal("old.png", "PNG", COLOR, "WORLDFILE=YES")
        os.rename("old.wld", "old.pgw")
        gdal.Open(with_gdal("old.tif", "GTiff", COLOR, "PROFILE=BASELINE", "TFW=YES")).BuildOverviews("NEAREST", [2])
        for name in "old.png", "old.tif":
            self.furl(f"decode a.furl -o {name}")
            self.assertEqual(gdal.Open(name).GetFileList(), [name])
        write("old.wld", "1\n0\n0\n-1\n5\n6\n")
        self.furl("decode a.furl -o old.png", says="old.wld.*from before")

    def test_the_world_file_of_another_picture_stays(self):
        self.furl(f"encode rle {save(GREY, 'plain.png')} -o a.furl")
        with_gdal("map.tiff", "GTiff", COLOR, "PROFILE=BASELINE", "TFW=YES")
        save(GREY, "map.tif")
        self.furl("decode a.furl -o map.tif", says="map.tfw")
        self.assertTrue(Path("map.tfw").exists())

    def test_merge_tells_sources_apart_by_one_sample(self):
        heights = noise((600, 600), np.int16)
        for part in 1, 2:
            self.furl(f"encode height {with_gdal('a.tif', 'GTiff', heights)} --tile 256 --shard {part}/2 -o {part}.furl")
        self.furl("merge 1.furl 2.furl -o whole.furl")
        heights[151, 153] += 1
        self.furl(f"encode height {with_gdal('a.tif', 'GTiff', heights)} --tile 256 --shard 2/2 -o 2.furl")
        self.furl("merge 1.furl 2.furl -o mixed.furl", 1, "another input than 1.furl")


class Rasters(Case):
    def test_files_are_known_by_content(self):
        floats = HEIGHTS.astype(np.float32)
        kinds = [("GTiff", HEIGHTS), ("JP2OpenJPEG", COLOR, "REVERSIBLE=YES", "QUALITY=100"), ("HFA", HEIGHTS),
                 ("WEBP", COLOR, "LOSSLESS=YES"), ("netCDF", HEIGHTS), ("GSAG", floats), ("GSBG", floats),
                 ("GS7BG", floats), ("AAIGrid", HEIGHTS), ("PNG", COLOR), ("XYZ", HEIGHTS)]
        self.reads({with_gdal(f"höhe {kind[0]}.jpg", *kind): kind[1] for kind in kinds})

    def test_ordinary_files_keep_their_place_and_get_no_warning(self):
        for name, driver in ("a.bil", "EHdr"), ("b.dat", "ENVI"), ("c.sdat", "SAGA"), ("d.img", "HFA"), ("e.nc", "netCDF"):
            with self.subTest(name):
                result = self.through(with_gdal(name, driver, HEIGHTS), "out.tif", "height")
                assert_array_equal(result.ReadAsArray(), HEIGHTS)
                self.assertEqual(result.GetGeoTransform(), PLACE)
                self.assertTrue(result.GetSpatialRef().IsGeographic())

    def test_a_header_stands_for_its_data(self):
        for name, driver in ("a.bil", "EHdr"), ("b.dat", "ENVI"), ("c.sdat", "SAGA"), ("d.rst", "RST"):
            with_gdal(name, driver, HEIGHTS)
        self.reads(dict.fromkeys(["a.hdr", "b.hdr", "c.sgrd", "d.rdc"], HEIGHTS))

    def test_a_grass_grid(self):
        text = "north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n"
        metadata = self.reads({write("a.asc", text + "1 * 3\n4 5 6\n"): [[1, np.nan, 3], [4, 5, 6]]})[0]
        self.assertEqual(metadata["geotransform"], "0 1 0 2 0 -1")
        self.refuses(write("short.asc", text + "1 2 3\n4\n"), "truncated")

    def test_a_word_among_points_is_no_zero(self):
        points = "x y z\n0 1 5\n1 1 {}\n0 0 7\n1 0 8\n"
        self.reads({write(f"{i}.xyz", points.format(6).replace(" ", between)): [[5, 6], [7, 8]]
                    for i, between in enumerate([" ", ",", ", ", ";", "\t"])})
        for word in "n/a", "1,234.5":
            self.refuses(write("a.xyz", points.format(word)), "line 3|cannot be read")

    def test_variables_and_bands_are_listed_and_chosen(self):
        save_netcdf("a.nc", {"depth": HEIGHTS, "age": HEIGHTS + 1}, ["lat", "lon"])
        self.refuses("a.nc", "--variable: 1 depth.*2 age")
        assert_array_equal(self.through("a.nc --variable age"), HEIGHTS + 1)
        self.assertIn("lossless", self.furl("compare a.nc a.furl"))
        bands = noise((20, 24, 7))
        self.refuses(with_gdal("b.tif", "GTiff", bands), "7 bands.*--bands")
        self.refuses("b.tif --bands 8", "8")
        assert_array_equal(self.through("b.tif --bands 7,1,4"), bands[..., [6, 0, 3]])
        self.assertIn("lossless", self.furl("compare b.tif a.furl"))

    def test_time_steps_are_no_colours(self):
        steps = noise((3, 20, 24), np.int16)
        self.refuses(save_netcdf("a.nc", {"rain": steps}, ["time", "lat", "lon"]), "--bands.*time")
        assert_array_equal(self.through("a.nc --bands 2"), steps[1])

    def test_archives(self):
        with_gdal("a.bil", "EHdr", HEIGHTS)
        write("b.tif.gz", gzip.compress(Path(with_gdal("b.tif", "GTiff", GREY)).read_bytes()))
        with zipfile.ZipFile("a.zip", "w") as one, zipfile.ZipFile("two.zip", "w") as two, \
                tarfile.open("a.tgz", "w:gz") as tar:
            for name in "a.bil", "a.hdr", "a.prj":
                one.write(name, "tile/" + name), two.write(name), tar.add(name)
            two.write("b.tif")
        for metadata in self.reads({"a.zip": HEIGHTS, "a.tgz": HEIGHTS, "b.tif.gz": GREY}):
            self.assertEqual(tuple(map(float, metadata["geotransform"].split())), PLACE)
        self.refuses("two.zip", "--variable: 1 a.bil.*2 b.tif")
        assert_array_equal(self.through("two.zip --variable b.tif"), GREY)

    def test_the_list_of_formats(self):
        listing = self.furl("formats")
        for line in r"PNG .*written as \.png", "DICOM .*not read", "JP2OpenJPEG", "netCDF":
            self.assertRegex(listing, line)
        self.assertNotIn("WMS", listing)


class Meaning(Case):
    def test_side_files_give_the_place(self):
        write("a.JGW", "0,25\r\n0\r\n0\r\n-0,25\r\n7,125\r\n46,875\r\n")
        write("a.prj", wkt(32632))
        with_gdal("b.png", "PNG", COLOR, epsg=32632)
        for name in save(COLOR, "a.jpg"), "b.png":
            result = self.through(name, "out.tif")
            self.assertEqual(result.GetGeoTransform(), PLACE)
            self.assertEqual(result.GetSpatialRef().GetAuthorityCode(None), "32632")
        self.furl("decode a.furl -o out.png", says="place|geotransform")

    def test_a_system_that_geotiff_keys_cannot_hold(self):
        result = self.through(with_gdal("a.tif", "GTiff", HEIGHTS, epsg=8857), "out.tif", "height")
        self.assertTrue(result.GetSpatialRef().IsSame(osr.SpatialReference(wkt(8857))))

    def test_masks_and_void_colours(self):
        dataset = gdal.Open(with_gdal("a.tif", "GTiff", HEIGHTS), gdal.GA_Update)
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray((GREY > 50) * np.uint8(255))
        dataset = gdal.Open(with_gdal("b.tif", "GTiff", np.where(GREY[..., None] > 50, COLOR, 0)), gdal.GA_Update)
        dataset.SetMetadataItem("NODATA_VALUES", "0 0 0")
        del dataset
        result = self.through("a.tif", "out.tif", "height")
        assert_array_equal(result.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0, GREY > 50)
        assert_array_equal(np.isnan(self.through("b.tif --input-encoding terrarium", codec="height")), GREY <= 50)

    def test_ranges_units_and_colour_axes(self):
        planes = np.moveaxis(COLOR, 2, 0)
        volume = nibabel.Nifti1Image(VOLUME.T, np.eye(4))
        volume.header.set_xyzt_units("micron")
        nibabel.save(volume, "a.nii")
        deep, packed, small, _ = self.reads({
            write("a.pgm", b"P5 24 20 4095\n" + HEIGHTS.astype(">u2").tobytes()): HEIGHTS,
            with_gdal("a.tif", "GTiff", GREY.astype(np.uint16), "NBITS=10"): GREY,
            "a.nii": VOLUME,
            write("a.nrrd", nrrd_header(planes, "kinds: domain domain RGB-color", "encoding: raw") + planes.tobytes()):
                COLOR})
        self.assertEqual((deep["max_value"], packed["max_value"], small["spacing_unit"]), ("4095", "1023", "um"))

    def test_inks(self):
        inks = np.dstack([255 - COLOR, np.zeros_like(GREY)])
        tifffile.imwrite("a.tif", inks, photometric="separated")
        tifffile.imwrite("deep.tif", inks * np.uint16(257), photometric="separated")
        shallow, deep = dump(TOOL.with_name("furl-dump"), ["a.tif", "deep.tif"])
        assert_array_equal(shallow["samples"][..., :3], COLOR)
        assert_array_equal(deep["samples"], COLOR * np.uint16(257))


class Volumes(Case):
    def test_slices_and_stacks(self):
        for z, samples in enumerate(VOLUME):
            save(samples, f"scan/cut{z + 1}.png")
        tifffile.imwrite("pages.tif", VOLUME)
        tifffile.imwrite("one-page.tif", VOLUME, imagej=True, truncate=True, metadata={"axes": "ZYX"})
        tifffile.imwrite("imagej.tif", VOLUME, imagej=True, resolution=(2, 4),
                         metadata={"axes": "ZYX", "spacing": 3, "unit": "micron"})
        metadata = self.reads(dict.fromkeys(["imagej.tif", "scan", "scan/", "pages.tif", "one-page.tif"], VOLUME))[0]
        self.assertEqual((metadata["spacing"], metadata["spacing_unit"]), ("0.5 0.25 3", "um"))
        os.remove("scan/cut5.png")
        self.through("scan", says="some may be missing")

    def test_every_form_of_nifti(self):
        samples = VOLUME.astype(np.int16) * 100
        names = []
        for kind in nibabel.Nifti1Image, nibabel.Nifti2Image, nibabel.Nifti1Pair, nibabel.Nifti2Pair, nibabel.AnalyzeImage:
            for order in "<>":
                for packing in "", ".gz":
                    names.append(f"{len(names)}{kind.valid_exts[0]}{packing}")
                    image = kind(samples.T, np.diag([2, 3, 4, 1]), kind.header_class(endianness=order))
                    image.set_data_dtype(np.int16)
                    image.to_filename(names[-1])
        padded = bytearray(Path("0.nii").read_bytes() + bytes(100))
        struct.pack_into("<f", padded, 108, 0)  # vox_offset
        for metadata in self.reads(dict.fromkeys([*names, write("padded.nii", padded)], samples)):
            self.assertEqual(metadata["spacing"], "2 3 4")
        struct.pack_into("<h", padded, 70, 0)  # datatype
        self.refuses(write("untyped.nii", padded), "header")
        swapped = Path("6.nii").read_bytes()  # the second version, big-endian
        self.refuses(write("mixed.nii", swapped.replace(b"n+2", b"n+1", 1)), "header is corrupt")

    def test_the_scale_of_an_analyze_file(self):
        image = nibabel.Spm2AnalyzeImage(VOLUME.T, np.eye(4))
        image.header.set_slope_inter(0.5)
        image.to_filename("a.img")
        self.assertEqual(self.reads({"a.hdr": VOLUME})[0].get("scale"), "0.5")

    def test_wide_labels(self):
        for dtype in np.int32, np.int64, np.float64:
            nibabel.save(nibabel.Nifti1Image(VOLUME.T.astype(dtype), np.eye(4), dtype=dtype), "a.nii")
            assert_array_equal(self.through("a.nii --labels"), VOLUME)

    def test_what_is_not_read_is_named(self):
        frames = [Image.fromarray(samples) for samples in VOLUME]
        for name in "a.gif", "a.png", "a.webp":
            frames[0].save(name, save_all=True, append_images=frames[1:])
        self.furl("encode rle a.gif -o a.furl", says="12 frames")
        self.furl("encode rle a.png -o a.furl", says="12 frames")
        self.refuses("a.webp", "animation")
        self.refuses(write("IM0001", bytes(128) + b"DICM" + bytes(64)), "DICOM.*dcm2niix")
        self.refuses(write("a.exr", b"v/1\1\2" + bytes(64)), "OpenEXR|cannot be read")


class OrdinaryInputs(Case):
    def test_all_colours_of_an_os2_bitmap(self):
        palette, codes = noise((256, 3)), np.arange(256, dtype=np.uint8).reshape(16, 16)
        header = struct.pack("<2sI4xII4H", b"BM", 26 + 768 + 256, 26 + 768, 12, 16, 16, 1, 8)
        self.reads({write("a.bmp", header + palette[:, ::-1].tobytes() + codes[::-1].tobytes()): palette[codes]})
        self.refuses(write("b.bmp", header[:14] + b"\15" + header[15:] + bytes(range(256)) * 4), "truncated or corrupt")

    def test_tiles_that_share_a_stem(self):
        self.furl(f"encode rle {save(GREY, '3/1/2.png')} {save(GREY[::-1], '3/2/2.png')} -o a.furl")
        self.furl("decode a.furl --image 2/2 -o out.png")
        assert_array_equal(Image.open("out.png"), GREY[::-1])
        self.assertIn("lossless", self.furl("compare 3/1/2.png a.furl"))

    def test_grey_saved_with_more_channels(self):
        assert_array_equal(self.through(save(np.dstack([GREY] * 3), "a.png"), codec="height"), GREY)
        self.furl(f"encode height {save(COLOR, 'b.png')} -o b.furl", 1, "colour image")
        grey = np.tile(np.arange(0, 256, 4, dtype=np.uint8), (64, 1))
        result = self.through(save(np.dstack([grey, np.full_like(grey, 255)]), "c.png"), codec="codebook --bpp 4")
        self.assertLess(np.abs(result.astype(int) - grey).mean(), 4)

    def test_a_grid_of_whole_numbers_goes_to_rle(self):
        assert_array_equal(self.through(with_gdal("a.asc", "AAIGrid", HEIGHTS)), HEIGHTS)
        self.assertIn("lossless", self.furl("compare a.asc a.furl"))

    def test_what_the_tool_writes_reads_back(self):
        write("volume.nrrd", nrrd_header(VOLUME, "encoding: raw") + VOLUME.tobytes())
        rgba = noise((20, 24, 4), np.uint16, 60000)
        sources = {"field": (save_views("field"), ["a.nrrd", "a.png"]),
                   "volume.nrrd": (VOLUME, ["b.nrrd", "b_8x6x12_uint8.raw"]),
                   with_gdal("deep.tif", "GTiff", rgba, "PHOTOMETRIC=RGB", "ALPHA=YES"): (rgba, ["c.nrrd", "c.tif", "c.png"])}
        for source, (samples, outputs) in sources.items():
            self.furl(f"encode {'adaptive' if source == 'field' else 'rle'} {source} -o a.furl")
            for output in outputs:
                self.furl(f"decode a.furl -o {output}", says="^$|does not keep")
            self.reads({output.replace("a.png", "a"): samples for output in outputs})


if __name__ == "__main__":
    unittest.main()
