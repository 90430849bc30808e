"""meaning.py FURL [unittest's arguments]: what files say of their samples survives the tool, or gets a message."""

import json
import os
import shlex
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import nibabel
import numpy as np
import tifffile
from files import dump, gdal, gdal_array, noise, nrrd_header, read_nrrd, with_gdal
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

TOOL = Path(sys.argv.pop(1)).resolve()
GREY, COLOR, HEIGHTS = noise((32, 48)), noise((32, 48, 3)), noise((32, 48), np.int16, 3000)
LAKE = np.hypot(*np.ogrid[-14:18, -21:27]) < 9
CELLS = noise((5, 3, 6, 8), np.uint16, 4000)  # slices, channels, rows and columns
gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES")


def write(path, data):
    Path(path).write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def geotiff(path, samples, *options, mask=None, **of_bands):
    """A keyword such as Scale=2 calls SetScale on every band."""
    dataset = gdal.Open(with_gdal(path, "GTiff", samples, *options), gdal.GA_Update)
    for index in range(dataset.RasterCount):
        for name, value in of_bands.items():
            getattr(dataset.GetRasterBand(index + 1), "Set" + name)(value)
    if mask is not None:
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(np.where(mask, 0, 255))
    return path


def variable(path, samples, axes=("lat", "lon"), fill=None, **attributes):
    """NetCDF, or Zarr as xarray lays it out. Each attribute has the type of its NumPy value."""
    steps = {"lat": lambda size: 40.0 - np.arange(size), "lon": lambda size: 100.0 + np.arange(size)}
    units = {"lat": "degrees_north", "lon": "degrees_east"}
    arrays = [
        (name, steps[name](size), [name], None, {"units": units[name]}) for name, size in zip(axes, samples.shape)
    ]
    arrays.append(("field", samples, axes, fill, attributes))
    (write_netcdf if path.endswith(".nc") else write_zarr)(path, arrays)
    return path


def write_netcdf(path, arrays):
    def kind(values):
        if isinstance(values, str):
            return gdal.ExtendedDataType.CreateString()
        return gdal.ExtendedDataType.Create(gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype))

    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional(path)
    root = dataset.GetRootGroup()
    dimensions = {name: root.CreateDimension(name, None, None, len(values)) for name, values, *_ in arrays[:2]}
    for name, values, axes, fill, attributes in arrays:
        array = root.CreateMDArray(name, [dimensions[axis] for axis in axes], kind(values))
        if fill is not None:
            array.SetNoDataValueDouble(fill)
        for key, value in attributes.items():
            array.CreateAttribute(key, list(np.shape(value)), kind(value)).Write(np.array(value).tolist())
        array.Write(values)


def write_zarr(path, arrays):
    for name, values, axes, fill, attributes in arrays:
        os.makedirs(f"{path}/{name}")
        layout = {"zarr_format": 2, "shape": values.shape, "chunks": values.shape, "dtype": values.dtype.str}
        layout |= {"order": "C", "compressor": None, "filters": None, "fill_value": fill}
        write(f"{path}/{name}/.zarray", json.dumps(layout))
        write(
            f"{path}/{name}/.zattrs",
            json.dumps({"_ARRAY_DIMENSIONS": axes, **attributes}, default=lambda v: v.tolist()),
        )
        write(f"{path}/{name}/{'.'.join('0' * values.ndim)}", values.tobytes())
    write(f"{path}/.zgroup", '{"zarr_format": 2}')


def samples_of(dataset):
    return np.dstack(dataset.ReadAsArray()) if dataset.RasterCount > 1 else dataset.ReadAsArray()


def voids_of(dataset):
    band = dataset.GetRasterBand(1)
    return (band.GetMaskBand().ReadAsArray() == 0) | np.isnan(band.ReadAsArray())


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def furl(self, command, says=None, status=0):
        """Without `says`, it may not warn."""
        run = subprocess.run([TOOL, *shlex.split(command)], capture_output=True, text=True, timeout=60, check=False)
        self.assertEqual(run.returncode, status, f"{command}: {run.stderr}")
        self.assertRegex(run.stderr, says or r"(?s)\A(?!.*warning)")
        return run.stdout

    def refuses(self, arguments, says):
        self.furl(f"encode {arguments} -o a.furl", says, 1)

    def through(self, arguments, says=None, output="out.tif", level=0):
        self.furl(f"encode {arguments} -o a.furl", says)
        self.furl(f"decode a.furl --level {level} -o {output}", "^$|file does not keep")
        return gdal.Open(output) if output.endswith(".tif") else read_nrrd(output)

    def keeps_voids(self, command, samples, says=None, voids=LAKE):
        """`command` is a codec, a source and flags. compare must read the source alike without those flags."""
        result = self.through(command, says)
        assert_array_equal(voids_of(result), voids, command)
        figures = json.loads(self.furl(f"compare {command.split()[1]} a.furl --json", says and f"^$|{says}"))
        if samples is not None:
            assert_array_equal(samples_of(result)[~voids], samples[~voids], command)
            self.assertTrue(figures["lossless"], command)
        return result

    def read(self, path):
        result = dump(TOOL.with_name("furl-dump"), [path])[0]
        self.assertIsNone(result.get("refusal"))
        return result["samples"], result["metadata"]


class Pictures(Case):
    def photoshop(self, samples, mode=3, compression=0, resources=b"", layers=b""):
        planes = np.moveaxis(np.atleast_3d(samples), 2, 0)
        header = struct.pack(">4sH6xH2I2H", b"8BPS", 1, *planes.shape, 8 * samples.itemsize, mode)
        sections = b"".join(struct.pack(">I", len(part)) + part for part in (b"", resources, layers))
        data = planes.astype(samples.dtype.newbyteorder(">")).tobytes()
        return write("a.psd", header + sections + struct.pack(">H", compression) + data)

    def test_photoshop(self):
        deep, four = noise((8, 8, 3), np.uint16, 60000), np.dstack([COLOR, LAKE * np.uint8(255)])
        assert_array_equal(self.read(self.photoshop(deep))[0][..., :3], deep)
        self.refuses(f"rle {self.photoshop(deep, compression=1)}", "16 bits.*export")
        self.refuses(f"rle {self.photoshop(GREY, mode=1)}", "grey.*export")
        self.refuses(f"rle {self.photoshop(COLOR.astype(np.float32))}", "32 bits.*export")
        blank = struct.pack(">4s2H2I2x", b"8BIM", 1057, 0, 6, 1)
        self.refuses(f"rle {self.photoshop(COLOR, resources=blank)}", "Maximize Compatibility")
        self.through(f"rle {self.photoshop(four)}", "saved mask")
        assert_array_equal(
            samples_of(self.through(f"rle {self.photoshop(four, layers=struct.pack('>Ih', 2, -1))}")), four
        )

    def targa(self, alpha, bits, kind=None):
        data = struct.pack("<2xB9x2H2B", 2, 48, 32, 32, 32 + bits) + np.dstack([COLOR[..., ::-1], alpha]).tobytes()
        if kind is not None:
            data += struct.pack("<H492xBI4x18s", 495, kind, len(data), b"TRUEVISION-XFILE.")
        return write("a.tga", data)

    def test_the_fourth_byte_of_a_tga(self):
        for bits, kind, wanted in (0, None, 255), (8, 1, 255), (8, None, 7), (0, 3, 7):
            samples, _ = self.read(self.targa(np.full_like(GREY, 7), bits, kind))
            assert_array_equal(samples, np.dstack([COLOR, np.full_like(GREY, wanted)]))
        assert_array_equal(samples_of(self.through(f"rle {self.targa(GREY, 0)}", "declares no alpha"))[..., 3], GREY)
        self.assertEqual(self.read(self.targa(GREY, 8, 4))[1]["last_band"], "premultiplied alpha")

    def test_a_tiff_tag_that_libtiff_rejects(self):
        tifffile.imwrite("a.tif", GREY, extratags=[(65000, "B", 1, 9, False)])
        write(
            "a.tif",
            Path("a.tif").read_bytes().replace(struct.pack("<2HI", 65000, 1, 1), struct.pack("<2HI", 65000, 1, 0)),
        )
        assert_array_equal(self.read("a.tif")[0], GREY)

    def test_refusals_name_a_converter(self):
        np.save("a.npy", GREY)
        starts = {
            b"DDS |": "texconv",
            b"\xabKTX 20\xbb": "ktx extract",
            b" BDV": "copyToArray",
            b"# vtk DataFile": "ParaView",
        }
        starts |= {bytes(208) + b"MAP ": "mrc2tif", Path("a.npy").read_bytes(): "tofile"}
        for start, converter in starts.items():
            self.refuses(f"rle {write('unnamed', start + bytes(200))}", converter)


class Voids(Case):
    def test_png_heights(self):
        heights = np.where(LAKE, 5000, HEIGHTS).astype(np.uint16)
        gdal.Translate("a.png", geotiff("a.tif", heights, NoDataValue=5000))
        os.remove("a.png.aux.xml")
        for flags in "", "--tile 16", "--resident":
            result = self.keeps_voids(f"height a.png {flags}", heights)
            self.assertEqual(result.GetRasterBand(1).GetNoDataValue(), 5000)
        self.keeps_voids(f"height a.png --no-data {heights[0, 0]}", heights, voids=LAKE | (heights == heights[0, 0]))
        self.through("height a.png --bands 1", "voids.*not kept")
        self.assertEqual(self.through("rle a.png").RasterCount, 2)

    def test_heights_with_alpha(self):
        for dtype in np.int16, np.uint16, np.int32, np.float32:
            source = geotiff("a.tif", np.where(LAKE, 9999, HEIGHTS).astype(dtype), NoDataValue=9999)
            gdal.Warp("b.tif", source, dstAlpha=True)
            self.keeps_voids("height b.tif", HEIGHTS)
            self.through("height b.tif --bands 1", "alpha band is not among")
            os.remove("b.tif")

    def test_masked_aerial_images(self):
        scene = COLOR.copy()
        scene[0, :3] = (0, 0, 0), (255, 255, 255), (255, 9, 9)
        geotiff("a.tif", scene, mask=LAKE)
        gdal.Warp("b.tif", "a.tif", dstAlpha=True)
        geotiff("c.tif", GREY, mask=LAKE)
        for arguments in "a.tif", "a.tif --tile 32", "b.tif", "c.tif":
            self.keeps_voids(f"codebook {arguments}", None)
        self.keeps_voids(f"codebook {geotiff('d.tif', scene[..., 0], mask=LAKE)}", None, "move by 1")
        Image.fromarray(samples_of(gdal.Open("b.tif"))).save("sprite.png")
        self.refuses("codebook sprite.png", "alpha")

    def test_a_mask_overrules_a_no_data_value(self):
        for samples in COLOR.copy(), HEIGHTS.copy(), HEIGHTS.astype(np.float32):
            samples[0] = 0
            result = self.keeps_voids(f"rle {geotiff('a.tif', samples, mask=LAKE, NoDataValue=0)}", None)
            assert_array_equal(result.GetRasterBand(1).ReadAsArray()[0], 0)
        self.keeps_voids(f"height {geotiff('b.tif', HEIGHTS, mask=LAKE)} --no-data 4000", HEIGHTS)

    def test_voids_that_become_nan_are_declared(self):
        result = self.keeps_voids(f"rle {geotiff('a.tif', HEIGHTS.astype(np.float32), mask=LAKE)}", HEIGHTS)
        assert_array_equal(result.GetRasterBand(1).GetMaskBand().ReadAsArray() == 0, LAKE)

    def test_a_mask_over_the_whole_range(self):
        heights = HEIGHTS.copy()
        heights[0, :2] = -32768, 32767
        self.keeps_voids(f"height {geotiff('a.tif', heights, mask=LAKE)}", heights, "become floats")

    def test_a_void_in_one_band(self):
        wind = np.dstack([HEIGHTS, np.where(LAKE, -1, HEIGHTS)])
        self.through(f"rle {geotiff('a.tif', wind, NoDataValue=-1)}", "only some bands")
        self.keeps_voids("rle a.tif --bands 2", HEIGHTS)
        self.keeps_voids(f"rle {geotiff('b.tif', wind[..., [1, 1]], NoDataValue=-1)}", wind[..., [1, 1]])

    def test_missing_values_and_valid_ranges(self):
        samples = np.where(LAKE, np.where(GREY > 99, 7000, 7001), HEIGHTS).astype(np.int16)
        marks = [{"missing_value": np.int16([7000, 7001])}, {"valid_max": np.int16(3000)}]
        marks += [{"scale_factor": np.float64(0.01), "valid_range": np.float64([-0.5, 30])}]
        for index, attributes in enumerate(marks):
            for extension in "nc", "zarr":
                source = variable(f"{index}.{extension}", samples, fill=-1, **attributes)
                self.keeps_voids(f"height {source}", samples)
        self.keeps_voids(f"height {variable('unfilled.nc', samples, valid_range=np.int16([0, 3000]))}", samples)
        self.through(f"height {variable('zero.zarr', samples, fill=0)}", "fill value of 0")

    def test_longitude_first(self):
        for name in "a.nc", "a.zarr":
            result = self.through(f"height {variable(name, HEIGHTS, ('lon', 'lat'))}", "transposed")
            for column, row in (0, 0), (40, 7):
                x, y = gdal.ApplyGeoTransform(result.GetGeoTransform(), column + 0.5, row + 0.5)
                self.assertEqual(result.ReadAsArray()[row, column], HEIGHTS[round(x - 100), round(40 - y)])

    def test_integers_match_exactly(self):
        for dtype, marker, neighbour in [
            (np.int32, 9999999, 9999998),
            (np.int32, 2**24 + 1, 2**24),
            (np.uint32, 2**32 - 1, 70000),
            (np.int64, -9999999, -9999998),
        ]:
            samples = np.where(LAKE, marker, np.where(GREY > 99, neighbour, GREY.astype(int))).astype(dtype)
            source = write("a.nrrd", nrrd_header(samples, "encoding: raw") + samples.tobytes())
            self.keeps_voids(f"rle {source} --no-data={marker} --mips", samples, "become NaN")
        huge = np.where(LAKE, 0, GREY).astype(np.int64) + 2**40
        self.keeps_voids(f"height {geotiff('huge.tif', huge)} --no-data {2**40}", huge, "become NaN")
        wide = np.where(LAKE, -(2**31), HEIGHTS.astype(np.int32))
        result = self.keeps_voids(f"rle {geotiff('a.tif', wide, NoDataValue=-(2**31))}", wide)
        self.assertEqual(result.GetRasterBand(1).GetNoDataValue(), -(2**31))
        result = self.through(f"rle {geotiff('b.tif', GREY.astype(np.int32), NoDataValue=-9999)}")
        self.assertIsNone(result.GetRasterBand(1).GetNoDataValue())
        self.refuses(f"rle {geotiff('c.tif', GREY / 7)}", "float64.*-ot Float32")


class Values(Case):
    def test_measurements_average_as_numbers(self):
        stripes = np.tile(np.uint8([20, 220]), (32, 24))
        three = np.dstack([stripes] * 3)
        for source, mean in [
            (geotiff("unit.tif", stripes, UnitType="K"), 120),
            (geotiff("scale.tif", stripes, Scale=0.1), 120),
            (geotiff("bands.tif", three, "PHOTOMETRIC=MINISBLACK"), 120),
            (geotiff("colours.tif", three), 162),
        ]:
            assert_allclose(self.through(f"rle {source} --mips", level=1).ReadAsArray(), mean, atol=1)
        for codec in "codebook", "codebook --tile 32":
            self.through(f"{codec} unit.tif")
            self.assertRegex(self.furl("info a.furl --json"), '"color_space": ?"data"')
        masked = geotiff("masked.tif", np.where(LAKE, 0, 90).astype(np.uint8), mask=LAKE, UnitType="K")
        level = self.through(f"rle {masked} --mips", level=1)
        assert_array_equal(level.ReadAsArray()[~voids_of(level)], 90)

    def test_the_white_of_twelve_bits(self):
        samples = HEIGHTS.astype(np.uint16)
        tifffile.imwrite("a.ome.tif", samples, metadata={"SignificantBits": 12})
        gdal.Translate("a.vrt", geotiff("a.tif", samples, "NBITS=12"))
        for path in "a.ome.tif", "a.vrt", with_gdal("a.jp2", "JP2OpenJPEG", samples, "NBITS=12"):
            self.assertEqual(self.read(path)[1].get("max_value"), "4095", path)

    def test_samples_above_the_white_that_ome_claims(self):
        shifted = HEIGHTS.astype(np.uint16) << 4
        tifffile.imwrite("a.ome.tif", shifted, metadata={"SignificantBits": 12})
        self.assertNotIn("max_value", self.read("a.ome.tif")[1])
        assert_array_equal(self.through("rle a.ome.tif").ReadAsArray(), shifted)

    def test_names_and_copyright(self):
        gdal.Open(geotiff("a.tif", GREY, Description="snow"), gdal.GA_Update).SetMetadataItem(
            "TIFFTAG_COPYRIGHT", "Ann"
        )
        result = self.through("rle a.tif")
        self.assertEqual(result.GetRasterBand(1).GetDescription(), "snow")
        self.assertEqual(result.GetMetadataItem("TIFFTAG_COPYRIGHT"), "Ann")
        for output in "out.nrrd", "out.png":
            self.furl(f"decode a.furl -o {output}", "(?s)band_names.*copyright")
        text, exif = PngImagePlugin.PngInfo(), Image.Exif()
        text.add_text("Copyright", "Ann Other")
        exif[33432] = "Ann Other"
        Image.fromarray(GREY).save("b.png", pnginfo=text)
        Image.fromarray(GREY).save("b.jpg", exif=exif)
        for source in "b.png", "b.jpg":
            self.through(f"rle {source}", "copyright")

    def test_separators_of_thousands(self):
        def points(header, line):
            rows = [line.format(x, y, 250 + x) for y in (1, 0) for x in range(3)]
            return write("a.xyz", "\n".join([*header, *rows, ""]))

        for line in '{},{},"1,{}.5"', "{};{};1 {}", "{}\t{}\t1 {},5", "{};{};1'{}", "{};{};1.{},5", "{};{};1\u00a0{}":
            for header in [], ["x;y;z"]:
                self.refuses(f"height {points(header, line)}", "thousands|cannot be read")
        self.refuses(f"height {points(['x y z'], '{} {} 1 {}')}", "thousands")
        assert_array_equal(self.through(f"height {points([], '{} {} 1 {}')}").ReadAsArray(), 1)
        assert_array_equal(self.through(f"height {points([], '{};{};{},5')}").ReadAsArray()[0], [250.5, 251.5, 252.5])

        self.refuses("height " + write("a.csv", "x,y,z\n0,1,about 5.5\n1,1,6.5\n0,0,7\n1,0,8\n"), "about")

        grid = "ncols 2\nnrows 1\n"
        self.refuses("height " + write("a.asc", grid + "990 1,250"), "thousands")
        assert_array_equal(
            self.through("height " + write("a.asc", grid + "2,500 1,250"), "decimal").ReadAsArray(), [[2.5, 1.25]]
        )
        assert_array_equal(self.through("height " + write("a.asc", grid + "0,500 1,250")).ReadAsArray(), [[0.5, 1.25]])
        self.refuses(
            "height " + write("a.nrrd", nrrd_header(np.int16([[0, 0]]), "encoding: text") + b"990 1,250"), "thousands"
        )
        self.refuses("height " + write("a.pgm", "P2 2 1 4000 990 1 250"), "thousands")
        for number in "1,250.5", "1 250":
            self.refuses(
                "height " + write("a.grd", f"DSAA\n2 2\n0 1\n0 1\n0 2000\n1 2\n3 {number}\n"), "separators|thousands"
            )
        Image.fromarray(GREY).save("a.png")
        write("a.pgw", "1\n0\n0\n-1\n500 000\n9\n")
        self.through("rle a.png", "not six numbers")


class Stacks(Case):
    def stack(self, samples, name="a.tif", **options):
        tifffile.imwrite(name, samples, **{"photometric": "minisblack", **options})
        return name

    def volume(self, arguments, says=None):
        return self.through(arguments, says, "out.nrrd")

    def test_channels_in_any_order(self):
        wanted = np.moveaxis(CELLS, 1, 3)
        for source in [
            self.stack(CELLS, "a.tif", metadata={"axes": "ZCYX"}),
            self.stack(CELLS.swapaxes(0, 1), "b.tif", metadata={"axes": "CZYX"}),
            self.stack(CELLS, "c.ome.tif", metadata={"axes": "ZCYX"}),
            self.stack(CELLS.swapaxes(0, 1), "d.ome.tif", metadata={"axes": "CZYX"}),
            self.stack(CELLS, "e.tif", imagej=True, metadata={"axes": "ZCYX"}),
        ]:
            assert_array_equal(self.read(source)[0], wanted, source)
            assert_array_equal(self.volume(f"rle {source} --bands 3,1"), wanted[..., [2, 0]], source)
            self.assertIn("lossless", self.furl(f"compare {source} a.furl"))
        self.volume(f"rle {self.stack(CELLS, metadata={'axes': 'TZYX'})}", "several axes")
        self.volume(f"rle {self.stack(CELLS, metadata={'axes': 'CZYX'})}", "5 channels.*--bands")

    def test_planes_behind_one_page(self):
        assert_array_equal(self.volume(f"rle {self.stack(CELLS[:, 0], truncate=True)}"), CELLS[:, 0])

    def test_a_blob_of_plain_pages_still_compares(self):
        self.volume(f"rle {self.stack(CELLS, metadata=None)}")
        self.assertIn(
            "lossless", self.furl(f"compare {self.stack(CELLS, 'b.ome.tif', metadata={'axes': 'ZCYX'})} a.furl")
        )

    def ome(self, name, pages, runs):
        sizes = 'SizeX="8" SizeY="6" SizeZ="5" SizeC="1" SizeT="1" PhysicalSizeX="0.5" PhysicalSizeY="0.25"'
        pixels = f'Pixels DimensionOrder="XYZCT" Type="uint16" {sizes} PhysicalSizeZ="2000" PhysicalSizeZUnit="nm"'
        xml = f"<OME><Image><{pixels}>{''.join(runs)}</Pixels></Image></OME>"
        return self.stack(pages, name, description=xml, metadata=None, ome=False)

    def test_the_order_and_spacing_of_ome(self):
        runs = [f'<TiffData IFD="{4 - z}" FirstZ="{z}"/>' for z in range(5)]
        samples, metadata = self.read(self.ome("a.ome.tif", CELLS[::-1, 0], runs))
        assert_array_equal(samples, CELLS[:, 0])
        self.assertEqual((metadata["spacing"], metadata["spacing_unit"]), ("0.5 0.25 2", "um"))
        os.mkdir("set")
        runs = [f'<TiffData FirstZ="{z}"><UUID FileName="{z}.ome.tif"/></TiffData>' for z in range(5)]
        for z in range(5):
            self.ome(f"set/{z}.ome.tif", CELLS[z, 0], runs)
        self.volume("rle set/0.ome.tif", "other files.*folder")
        assert_array_equal(self.volume("rle set"), CELLS[:, 0])
        self.assertEqual(self.read("set")[1]["spacing"], "0.5 0.25 2")

    def test_the_calibration_of_imagej(self):
        for samples in CELLS[:, 0], CELLS[0, 0]:
            line = {"axes": "ZYX"[-samples.ndim :], "cf": 0, "c0": -5, "c1": 0.5, "vunit": "HU"}
            source = self.stack(samples, imagej=True, metadata=line)
            metadata = self.read(source)[1]
            self.assertEqual([metadata[key] for key in ("offset", "scale", "unit")], ["-5", "0.5", "HU"])
        self.volume(f"rle {self.stack(CELLS[0, 0], imagej=True, metadata={'cf': 2})}", "no straight line")
        source = self.stack(CELLS[:, 0], photometric="miniswhite", metadata=None, description="ImageJ=1\nimages=5\n")
        assert_array_equal(self.volume(f"rle {source}", "inverted"), CELLS[:, 0])

    def test_folders(self):
        slices = CELLS[:, 0].astype(np.uint8)
        os.mkdir("scan")
        for z, samples in enumerate(slices):
            picture = Image.fromarray(samples)
            picture.putpalette(np.arange(256, dtype=np.uint8).repeat(3).tobytes())
            picture.save(f"scan/{'Cut' if z % 2 else 'cut'}{z}.bmp")
        np.save("scan/notes.npy", slices)
        assert_array_equal(self.volume("rle scan"), slices)
        self.assertIn("lossless", self.furl("compare scan a.furl"))
        os.mkdir("days")
        for day in 1, 2:
            geotiff(f"days/{day}.tif", GREY, Offset=day)
        self.volume("rle days", "differ in their offset")

    def test_a_nifti_field_of_vectors(self):
        field = np.moveaxis(CELLS, 1, 3)
        nibabel.save(nibabel.Nifti1Image(field.transpose(2, 1, 0, 3)[:, :, :, None], np.eye(4)), "a.nii")
        assert_array_equal(self.read("a.nii")[0], field)


if __name__ == "__main__":
    unittest.main()
