#include <iostream>

#include "commands.hpp"
#include "support/gpu_decode.hpp"

namespace cli {

void shader(const std::vector<std::string>& codecs) {
    const std::map<std::string, furl::Codec> named{{"rle", furl::Codec::rle},
                                                   {"adaptive", furl::Codec::adaptive},
                                                   {"vq", furl::Codec::vq},
                                                   {"codebook", furl::Codec::codebook},
                                                   {"height", furl::Codec::height_resident}};
    std::set<furl::Codec> wanted;
    for (const std::string& codec : codecs) wanted.insert(named.at(codec));
    std::cout << support::shader_text(wanted);
}

}  // namespace cli
