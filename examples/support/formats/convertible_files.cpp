// Formats that are left to a converter. Their refusal says which.
#include "formats.hpp"
#include "gdal/gdal.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

Format convertible(const std::string& name, const std::vector<std::string>& extensions, std::size_t offset,
                   const std::string& signature, const std::string& way) {
    const std::string obstacle = "Furl does not read " + name + ": " + way;
    return {.name = name,
            .extensions = extensions,
            // Some builds of GDAL have drivers for some of them.
            .recognizes =
                [=](const Path& path, std::string_view start) {
                    return start.size() > offset && start.substr(offset).starts_with(signature) &&
                           !gdal_recognizes(path);
                },
            .open = [=](const Path& path, const ReadOptions&) -> Raster {
                readable_size(path);
                throw Failure(path, obstacle);
            },
            .obstacle = obstacle};
}

}  // namespace

std::vector<Format> convertible_formats() {
    return {convertible("DICOM", {".dcm", ".ima"}, 128, "DICM",
                        "convert the series to NIfTI with dcm2niix, or save it as NRRD from 3D Slicer"),
            convertible("OpenEXR", {".exr"}, 0, "v/1\1", "convert it with oiiotool in.exr -d float -o out.tif"),
            convertible("DDS", {".dds"}, 0, "DDS |",
                        "convert it with texconv -ft png in.dds, or oiiotool in.dds -o out.png"),
            convertible("KTX2 or KTX", {".ktx2", ".ktx"}, 0, "\xABKTX",
                        "convert it with ktx extract in.ktx2 out.png, after ktx2ktx2 for a .ktx file"),
            convertible("VDB", {".vdb", ".nvdb"}, 0, " BDV",
                        "convert a grid to a .raw file in Python, with OpenVDB's copyToArray and NumPy's tofile"),
            convertible("MRC", {".mrc", ".mrcs"}, 208, "MAP ", "convert it with IMOD's mrc2tif -s in.mrc out.tif"),
            convertible("VTK", {".vtk", ".vti"}, 0, "# vtk DataFile",
                        "convert it to MetaImage (.mhd) with Save Data in ParaView"),
            convertible("NumPy's .npy", {".npy"}, 0, "\x93NUMPY",
                        "convert it with numpy.load('in.npy').tofile('out.raw'), and give --size and --type")};
}

}  // namespace support
