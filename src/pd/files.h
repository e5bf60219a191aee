// Text files, found and placed as Pd does it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "orrery/error.h"
#include "orrery/text/words.h"
#include "pd/object.h"

namespace orrery::pd {

// Looks in the patch's folder, then along Pd's paths, and gives the full path.
std::string find_file(const Host& host, const t_symbol* name);

// The file as UTF-8 with plain line ends.
std::string read_text(const std::string& path, std::size_t max_bytes);

// Differs after the file has been saved again; empty while there is no file.
std::string file_stamp(const std::string& path);

// Writes beside the patch unless the name is a full path: the whole file, or nothing.
void write_text(const Host& host, const t_symbol* name, std::string_view text);

inline std::string base_name(const std::string& path) {
  return path.substr(path.find_last_of('/') + 1);
}

// Hands the file's text to `parse`, and names the file in any refusal.
template <class Parse>
auto parse_file(const std::string& path, std::size_t max_bytes, Parse&& parse) {
  try {
    return parse(read_text(path, max_bytes));
  } catch (const Error& error) {
    refuse(base_name(path), ": ", error.what());
  }
}

}  // namespace orrery::pd
