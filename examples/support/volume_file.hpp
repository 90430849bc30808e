// NRRD, MetaImage and NIfTI files. Stored samples are read as they are; spacing and slope become metadata.
#pragma once

#include "source.hpp"

namespace support {

/// .nrrd, or .nhdr with its data beside it.
Source read_nrrd(const Path& path);
/// What goes before raw little-endian samples.
std::string nrrd_header(const furl::Shape& shape, const furl::Metadata& metadata);

/// .mha, or .mhd with its data beside it.
Source read_metaimage(const Path& path);

/// .nii, .nii.gz, or .hdr with .img. In a build without nifti_clib, this throws and says so.
Source read_nifti(const Path& path);

}  // namespace support
