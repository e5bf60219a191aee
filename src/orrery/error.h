// The one way that the library refuses bad input.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace orrery {

// Whatever throws this has changed nothing. The text gives the cause and what is allowed.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Joins words and numbers, whatever locale the host has set.
template <class... Parts>
std::string sentence(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(10);
  (out << ... << parts);
  return out.str();
}

// Out of line, so that a check costs its caller only a comparison.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void refuse(const Parts&... parts) {
  throw Error(sentence(parts...));
}

}  // namespace orrery
