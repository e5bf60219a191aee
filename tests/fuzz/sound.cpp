// Any text is refused, or plays within full scale and can be edited while it sounds. A form feed
// parts a program from its edit. The same bytes are also tried as a sound file.
#include <cmath>

#include "../core/sound_stage.h"
#include "fuzz.h"
#include "orrery/sound/recordings/sound_file.h"

void try_file(std::string_view bytes) {
  try {
    for (const float sample : orrery::sound::detail::decode_sound_file(bytes).samples)
      require(std::isfinite(sample));
    return;
  } catch (const orrery::Error&) {  // NOLINT(bugprone-empty-catch)
  }
  const std::string text = orrery::text::decode(bytes);
  const std::size_t cut = text.find('\f');
  SoundStage stage(text.substr(0, cut), 2000);
  const auto listen = [&] {
    for (const double sample : stage.play(200).left) require(std::abs(sample) < 1);
  };
  for (const auto& body : stage.engine.playing()->bodies) {
    for (int note = 0; note < 9; ++note) stage.send(body.name, {50.0 + note});
  }
  listen();
  stage.edit(text.substr(cut + 1));
  listen();
}
