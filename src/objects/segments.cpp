// [segments]: cuts a recording at its onsets, and picks segments by how they sound.
#include <array>
#include <optional>
#include <vector>

#include "orrery/polyphony/segmenter.h"
#include "pd/array.h"
#include "pd/declaration.h"

namespace orrery::pd {
namespace {

using polyphony::Feature;
using polyphony::Segment;

struct Segments : Object {
  struct Band {
    double low = -huge;
    double high = huge;
  };

  std::vector<Segment> all;
  std::array<Band, polyphony::feature_count> bands;
  Outlet picked, info;

  void analyze(double rate, t_symbol* left, std::optional<t_symbol*> right) {
    std::vector<double> sound = Array::named(left).all_values(largest_exact_count);
    if (right && *right != left) {
      const std::vector<double> other = Array::named(*right).all_values(largest_exact_count);
      for (std::size_t i = 0; i < std::min(sound.size(), other.size()); ++i) sound[i] += other[i];
    }
    all = polyphony::segment(sound, rate);
  }

  void send() const {
    std::vector<Segment> within;
    std::copy_if(all.begin(), all.end(), std::back_inserter(within), [&](const Segment& segment) {
      return std::equal(
          bands.begin(), bands.end(), segment.features.begin(),
          [](const Band& band, double value) { return value >= band.low && value <= band.high; });
    });
    info.tagged("count", within.size(), all.size());
    for (const auto& [start, length, is] : within)
      picked.numbers(start, length, is[0], is[1], is[2], is[3]);
  }
};

Declaration declare() {
  using Self = Segments;
  Declare<Self> it("segments", "cut a recording at its onsets, and pick from the segments");
  it.takes();
  it.message_inlet();
  it.outlet(&Self::picked, "list",
            "for each segment: START LENGTH in samples, PITCH LOUDNESS BRIGHTNESS VOICING");
  it.outlet(&Self::info, "info", "count PICKED ALL, before the segments");

  it.message("bang", "send the segments that lie in all four bands", &Self::send);
  it.message("analyze", "cut up an array, or the sum of two, recorded at this sample rate",
             &Self::analyze, number("rate", 4000, 768000), array_name(), optional(array_name()));
  it.message(
      "band",
      "pitch (0 if unvoiced) and brightness are MIDI, loudness is dB from the loudest, and voicing "
      "is 0 to 1",
      [](Self& self, Feature feature, double low, double high) {
        self.bands[feature] = {low, high};
      },
      choice<Feature>("feature", {{"pitch", polyphony::pitch},
                                  {"loudness", polyphony::loudness},
                                  {"brightness", polyphony::brightness},
                                  {"voicing", polyphony::voicing}}),
      number("low"), number("high"));
  it.message("reset", "open all the bands", [](Self& self) { self.bands = {}; });
  return it;
}

}  // namespace

ORRERY_EXPORT void segments_setup() { install(declare); }

}  // namespace orrery::pd
