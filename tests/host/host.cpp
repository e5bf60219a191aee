// host FOLDER EXAMPLE.pd: writes the example's first three seconds to standard output, as floats.
// With one more argument, it also writes the MIDI that is sent to standard error.
#include <orrery.h>
#include <z_libpd.h>

#include <array>
#include <cstdio>
#include <string>

// As another library in the same program may have it.
extern "C" void euclid_setup() { static_cast<void>(std::fputs("the wrong euclid\n", stderr)); }

int main(int count, char** arguments) {
  if (count < 3) return 2;
  libpd_set_printhook([](const char* text) { static_cast<void>(std::fputs(text, stderr)); });
  libpd_init();
  if (count > 3) {
    libpd_set_noteonhook([](int channel, int pitch, int velocity) {
      static_cast<void>(std::fprintf(stderr, "note %d %d %d\n", pitch, velocity, channel + 1));
    });
    libpd_set_controlchangehook([](int channel, int number, int value) {
      static_cast<void>(std::fprintf(stderr, "control %d %d %d\n", value, number, channel + 1));
    });
    libpd_set_pitchbendhook([](int channel, int value) {
      static_cast<void>(std::fprintf(stderr, "bend %d %d\n", value, channel + 1));
    });
  }
  orrery_setup();
  libpd_init_audio(0, 2, 44100);
  void* patch = libpd_openfile(arguments[2], arguments[1]);
  if (patch == nullptr) return 1;
  libpd_float((std::to_string(libpd_getdollarzero(patch)) + "-start").c_str(), 1);
  std::array<float, 128> block{};
  for (int done = 0; done < 3 * 44100; done += 64) {
    libpd_process_float(1, nullptr, block.data());
    static_cast<void>(std::fwrite(block.data(), sizeof block, 1, stdout));
  }
  libpd_closefile(patch);
  return 0;
}
