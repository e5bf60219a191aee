// [segments]: cuts a recording at its onsets, and picks segments by how they sound.
#include <array>
#include <optional>
#include <vector>

#include "orrery/analysis/outline.h"
#include "pd/array.h"
#include "pd/declaration.h"
#include "pd/views.h"

namespace orrery::pd {
namespace {

using analysis::Feature;
using analysis::Segment;

struct Segments : Object {
  struct Band {
    double low = -huge;
    double high = huge;
  };

  std::array<Band, analysis::feature_count> bands;
  analysis::Cutting cutting;
  Outlet picked, info;

  explicit Segments(const Host& host) : host_(host) {}

  void analyze(double rate, t_symbol* left, std::optional<t_symbol*> right) {
    std::vector<double> sound = Array::named(left).all_values(largest_exact_count);
    if (right && *right != left) {
      const std::vector<double> other = Array::named(*right).all_values(largest_exact_count);
      for (std::size_t i = 0; i < std::min(sound.size(), other.size()); ++i) sound[i] += other[i];
    }
    onsets_ = analysis::find_onsets(sound, rate);
    sound_ = std::move(sound);
    rate_ = rate;
    source_ = {atom(rate), atom(left), atom(right.value_or(left))};
    cut();
  }

  void cut() { all_ = analysis::segment(sound_, rate_, onsets_, cutting); }

  void send() const {
    std::vector<Segment> within;
    std::copy_if(all_.begin(), all_.end(), std::back_inserter(within),
                 [&](const Segment& each) { return is_picked(each); });
    info.tagged("count", within.size(), all_.size());
    for (const Listener& sequence : listeners_of(host_, 0, gensym("meta.sequence.pd"))) {
      sequence.send("clear");
      if (!source_.empty()) sequence.send("sound", source_);
    }
    for (const auto& [start, length, is] : within)
      picked.numbers(start, length, is[0], is[1], is[2], is[3]);
  }

  void send_segment_at(double share) const {
    if (all_.empty()) return;
    const auto [start, length, is] =
        analysis::segment_at(all_, share * static_cast<double>(sound_.size()));
    info.tagged("segment", start, length, is[0], is[1], is[2], is[3]);
  }

  void draw(t_symbol* name) const {
    const int points = std::min(Array::named(name).size, largest_exact_count);
    Array::write(name, analysis::outline(sound_, all_, points,
                                         [&](const Segment& each) { return is_picked(each); }));
  }

 private:
  bool is_picked(const Segment& segment) const {
    return std::equal(
        bands.begin(), bands.end(), segment.features.begin(),
        [](const Band& band, double value) { return value >= band.low && value <= band.high; });
  }

  Host host_;
  std::vector<double> sound_;
  double rate_ = 44100;
  std::vector<t_atom> source_;  // the rate and the arrays
  std::vector<analysis::Onset> onsets_;
  std::vector<Segment> all_;
};

Declaration declare() {
  using Self = Segments;
  Declare<Self> object("segments", "cut a recording at its onsets, and pick from the segments");
  object.takes();
  object.message_inlet();
  object.outlet(&Self::picked, "list",
                "START LENGTH PITCH LOUDNESS BRIGHTNESS VOICING for each segment that is picked. A "
                "segment runs from one onset, where a sound begins, to the next. START and LENGTH "
                "are in samples, and band explains the others. A [meta.sequence] that is patched "
                "here is first cleared and given the recording");
  object.outlet(&Self::info, "info",
                "'count PICKED ALL' before the segments are sent, which says how many were picked "
                "and how many there are. 'segment' comes in answer to find");

  object.message("bang",
                 "send the segments that are picked. A segment is picked if its pitch, loudness, "
                 "brightness and voicing each lie in the range set by band",
                 &Self::send);
  object.message("analyze",
                 "cut the recording in an array into segments. RATE is the sample rate at which it "
                 "was recorded. With two arrays, their sum is used",
                 &Self::analyze, number("rate", 4000, 768000), array_name(),
                 optional(array_name()));
  object.message(
      "band",
      "pick only the segments whose feature lies between LOW and HIGH. Pitch and brightness are "
      "MIDI note numbers, and a segment with no clear pitch has pitch 0. Loudness is in dB, where "
      "the loudest segment is 0. Voicing is how clearly pitched the segment is, from 0 to 1",
      [](Self& self, Feature feature, double low, double high) {
        if (low > high) refuse("the low end, ", low, ", is above the high end, ", high);
        self.bands[feature] = {low, high};
      },
      choice<Feature>("feature", {{"pitch", analysis::pitch},
                                  {"loudness", analysis::loudness},
                                  {"brightness", analysis::brightness},
                                  {"voicing", analysis::voicing}}),
      number("low"), number("high"));
  object.message("reset", "remove the limits that band has set, so that every segment is picked",
                 [](Self& self) { self.bands = {}; });
  object.message(
      "sensitivity",
      "set how readily an onset is cut. A higher amount gives more segments. It is 0.5 at first",
      [](Self& self, double amount) { self.cutting.sensitivity = amount, self.cut(); },
      number("amount", 0, 1));
  object.message(
      "shortest",
      "set the shortest length that a segment is cut to, in milliseconds. It is 50 at first",
      [](Self& self, double ms) { self.cutting.shortest_ms = ms, self.cut(); },
      number("ms", 10, 60000));
  object.message("find",
                 "send 'segment' and the six values of the segment at this place in the recording. "
                 "0 is the start of the recording, and 1 is its end",
                 &Self::send_segment_at, number("share", 0, 1));
  object.message(
      "draw",
      "draw a picture of the recording in an array, which should have one point for each pixel of "
      "its width. Picked segments are drawn solid, and there is a line at each cut",
      &Self::draw, array_name());
  return object;
}

}  // namespace

ORRERY_EXPORT void segments_setup() { install(declare); }

}  // namespace orrery::pd
