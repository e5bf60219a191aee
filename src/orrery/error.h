// The one way that the library refuses bad input.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

// The name that error messages give to the host program.
#ifndef ORRERY_HOST_NAME
#define ORRERY_HOST_NAME "Pd"
#endif

namespace orrery {

// Whatever throws an Error has changed nothing. The message gives the cause and what is allowed.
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

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(sentence(parts...));
}

// Refuses work that would hold up the host's one thread. The message reads, for example, "9000
// generations would stall Pd (at most 500 of this row)".
template <class Count, class... Limit>
[[noreturn]] void refuse_stall(Count count, const char* things, const Limit&... limit) {
  refuse(count, ' ', things, " would stall " ORRERY_HOST_NAME " (at most ", limit..., ")");
}

}  // namespace orrery
