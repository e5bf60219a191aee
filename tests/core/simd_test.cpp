#include "orrery/simd.h"

#include <fstream>
#include <string>

#include "catch.h"

#if ORRERY_HAS_AVX2_PATH && defined(__linux__)
TEST_CASE("AVX2 is chosen exactly where Linux says that the processor has it") {
  std::ifstream description("/proc/cpuinfo");
  bool listed = false;
  for (std::string word; description >> word;) listed = listed || word == "avx2";
  CHECK((orrery::simd::best_path() == orrery::simd::Path::avx2) == listed);
}
#endif
