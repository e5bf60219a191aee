// The sound compiler and its kernels, against a plain reference.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "catch.h"
#include "plain_instrument.h"
#include "sound_stage.h"

namespace {

constexpr int frames_played = 500;

struct Played {
  double pitch, bright;
  int start, length;
  double glides_to = 0;  // a pitch, which is reached after 300 frames
};

// Most start together, as a chord does, and so fill whole groups.
std::vector<Played> some_notes(int count) {
  std::vector<Played> notes;
  notes.reserve(count);
  for (int i = 0; i < count; ++i)
    notes.push_back({40.3 + i * 7 % 50, 0.013 + i * 13 % 97 / 100.0, i % 5 == 4 ? i * 37 % 150 : 3,
                     90 + i * 29 % 300});
  return notes;
}

// The sum of the notes, before the output stage. With `only`, the others are worked out but not
// heard.
Stereo compiled_sound(const std::string& text, const std::vector<Played>& played, int width,
                      int block, std::optional<std::size_t> only = std::nullopt) {
  using namespace orrery::sound::detail;
  const std::vector<Body> bodies =
      compile_sounds(orrery::fsmd::compile(text, 0, orrery::fsmd::Dialect::live));
  Instrument instrument(bodies.at(0), plain::rate);
  Control depth{{plain::depth, plain::depth}};
  instrument.controls.assign(bodies[0].controls.size(), &depth);
  instrument.tables.assign(bodies[0].tables.size(),
                           TableView::of(plain::wave.data(), plain::wave.size()));
  orrery::sound::detail::Notes notes;
  for (std::size_t i = 0; i < played.size(); ++i) {
    const double arguments[] = {played[i].pitch, 1, played[i].bright, 1};
    auto& note =
        notes.add(instrument, arguments, orrery::whole(1000 * played[i].pitch), played[i].start);
    note.release_at(played[i].start + played[i].length, plain::rate);
    const double targets[] = {played[i].glides_to, 1, played[i].bright, 1};
    if (played[i].glides_to > 0) instrument.glide(note, targets, 0, 300);
    if (only.value_or(i) == i) note.routing.set(mix_bus, {1, 1});
  }
  Runner runner;
  runner.width = width;
  runner.make_room_for(instrument.code());
  Ambience ambience;
  Buses buses{};
  Stereo made;
  for (int done = 0; done < frames_played; done += block) {
    ambience.frame = done;
    ambience.frames = std::min(block, frames_played - done);
    notes.render(ambience, runner, buses);
    std::copy_n(buses[mix_bus].left.begin(), ambience.frames, std::back_inserter(made.left));
    std::copy_n(buses[mix_bus].right.begin(), ambience.frames, std::back_inserter(made.right));
    buses[mix_bus].clear();
  }
  return made;
}

Stereo plain_sound(const plain::Part& instrument, const std::vector<Played>& played) {
  Stereo made{std::vector<double>(frames_played), std::vector<double>(frames_played)};
  for (const Played& note : played) {
    plain::Seeds seeds{static_cast<std::uint64_t>(1000 * note.pitch)};
    const plain::Signal signal = instrument.make(seeds);
    plain::Frame frame{note.pitch, note.bright, static_cast<double>(note.length)};
    for (int t = note.start; t < frames_played; ++t, ++frame.age) {
      signal(frame);
      made.left[t] += frame.left;
      made.right[t] += frame.right;
    }
  }
  return made;
}

double largest_difference(const Stereo& a, const Stereo& b) {
  double largest = 0;
  for (std::size_t t = 0; t < a.left.size(); ++t)
    largest = std::max(
        {largest, std::abs(a.left[t] - b.left.at(t)), std::abs(a.right[t] - b.right.at(t))});
  return largest;
}

}  // namespace

TEST_CASE(
    "random instruments agree with a plain reference, for any number of notes and on each path") {
  constexpr int counts[] = {1, 2, 3, 5, 8, 9, 1, 13, 17, 4, 32},
                blocks[] = {64, 64, 1, 64, 7, 32, 64};
  for (unsigned seed = 0; seed < 200; ++seed) {
    const plain::Part instrument = plain::Writer(seed).instrument();
    const std::vector<Played> notes = some_notes(seed % 50 == 49 ? 128 : counts[seed % 11]);
    CAPTURE(seed, instrument.text);
    const Stereo made = compiled_sound(instrument.text, notes, 2, blocks[seed % 7]);
    CHECK(largest_difference(made, plain_sound(instrument, notes)) < 1e-4);
    for (int width = 4; width <= orrery::sound::detail::widest; width *= 2)
      CHECK(largest_difference(
                made, compiled_sound(instrument.text, notes, width, blocks[seed % 7])) == 0);
  }
}

TEST_CASE("a note has the same bits alone as among others") {
  std::vector<Played> notes = some_notes(21);
  for (const int index : {1, 2, 7}) notes[index].glides_to = notes[1].pitch;
  const int width = orrery::sound::detail::widest;
  for (unsigned seed = 1000; seed < 1100; ++seed) {
    const std::string text = plain::Writer(seed).instrument().text;
    const std::size_t chosen = seed % notes.size();
    CAPTURE(seed, text);
    CHECK(largest_difference(compiled_sound(text, notes, width, 64, chosen),
                             compiled_sound(text, {notes[chosen]}, width, 64)) == 0);
  }
}

TEST_CASE("a sine of a fixed frequency is exact, from below hearing to beyond the sample rate") {
  const double hz = GENERATE(0.0, 0.01, -3.0, 440.0, plain::rate / 8, plain::rate / 4,
                             plain::rate / 2, 0.7 * plain::rate, 3 * plain::rate + 1);
  const int count = GENERATE(1, 8);
  const Stereo made = compiled_sound("instrument it(pitch, bright) out sine(bright, 0.1) end",
                                     std::vector<Played>(count, {60, hz, 0, frames_played}),
                                     orrery::sound::detail::widest, 64);
  for (int t = 0; t < frames_played; ++t) {
    const double exact = std::sin(orrery::two_pi * (0.1 + t * hz / plain::rate));
    REQUIRE(std::abs(made.left[t] / count - exact) < 1e-9);
  }
}

TEST_CASE("a sine stays between -1 and 1, and a long product of settings is not too large") {
  const auto played = [](const std::string& body) {
    return compiled_sound("instrument it(pitch, bright) " + body + " end",
                          {{60, 0.3, 0, frames_played}}, 2, 64)
        .left;
  };
  const auto beyond = played("for k = 1 to 25 do out abs(sine(samplerate / (4 * k))) > 1 end");
  CHECK(std::count(beyond.begin(), beyond.end(), 0) == frames_played);
  double product = 1;
  for (int k = 1; k <= 200; ++k) product *= std::cos(0.3 / k);
  CHECK(played("let x = 1  for k = 1 to 200 do x = x * cos(bright / k) end  out x")[0] ==
        Approx(product));
}

TEST_CASE("registers keep their old values, however they are chained, shared or read later") {
  const Stereo made = compiled_sound(R"(
      instrument it(pitch, bright)
        reg a = 1, twin = 2, older = 3, y
        let before = y
        let next = 0.5 * a - 0.25 * twin + 0.125 * older + 0.1 * y
        older = a  a = next  twin = next
        y += 0.3 * (next + sine(900) - y)
        out tanh(tanh(y) * sine(50) + sine(70) * sine(90)) + before
      end)",
                                     std::vector<Played>(GENERATE(1, 8), {60, 0, 0, frames_played}),
                                     orrery::sound::detail::widest, GENERATE(1, 7, 64), 0);
  double a = 1, twin = 2, older = 3, y = 0;
  for (int t = 0; t < frames_played; ++t) {
    const auto sine = [&](double hz) { return std::sin(orrery::two_pi * t * hz / plain::rate); };
    const double before = y, next = 0.5 * a - 0.25 * twin + 0.125 * older + 0.1 * y;
    older = a, a = twin = next;
    y += 0.3 * (next + sine(900) - y);
    const double wanted = std::tanh(std::tanh(y) * sine(50) + sine(70) * sine(90)) + before;
    REQUIRE(std::abs(made.left[t] - wanted) < 1e-5);
  }
}

TEST_CASE("every note ends, and 128 can sound") {
  const auto notes_after = [](const std::string& body, double held_ms, double ms) {
    SoundStage stage("instrument it(pitch) " + body + " end");
    stage.send("it", {60, 100, held_ms});
    stage.play(ms);
    return stage.notes();
  };
  CHECK(notes_after("out saw(mtof(pitch))", 100, 95) == 1);
  CHECK(notes_after("out saw(mtof(pitch))", 100, 110) == 0);
  CHECK(notes_after("out sine(200) * adsr(1, 1, 1, 300)", 100, 350) == 1);
  CHECK(notes_after("out sine(200) * adsr(1, 1, 1, 300)", 100, 410) == 0);
  CHECK(notes_after("out sine(200) * decay(100)", 9000, 300) == 0);
  CHECK(notes_after("out sine(200) * smooth(gate, 50)", 100, 400) == 1);
  CHECK(notes_after("out sine(200) * smooth(gate, 50)", 100, 900) == 0);
  CHECK(notes_after("out sine(200) * (1 + gate)", 100, 30000) == 1);
  CHECK(notes_after("out sine(200) * (1 + gate)", 100, 30200) == 0);

  SoundStage stage("instrument it(pitch) out sine(pitch) / 200 end");
  for (int pitch = 1; pitch <= 150; ++pitch) stage.send("it", {100.0 + pitch}), stage.play(1);
  stage.play(10);
  CHECK(stage.notes() == 128);
  CHECK(stage.engine.notes().all[0]->argument(0).to == 123);
  CHECK(stage.troubles().empty());
}

TEST_CASE("a note outlives two edits of its instrument, and any number that leave it alone") {
  const auto text = [](int hz, int other) {
    return orrery::sentence("instrument it() out sine(", hz, ") end instrument other() out sine(",
                            other, ") end");
  };
  SoundStage stage(text(100, 1));
  stage.send("it");
  for (int edit = 2; edit < 9; ++edit) stage.edit(text(100, edit)), stage.play(10);
  CHECK(stage.notes() == 1);
  for (int edit = 1; edit <= 3; ++edit) {
    stage.edit(text(100 + edit, 1));
    stage.play(10);
    CHECK(stage.notes() == (edit < 3 ? 1 : 0));
  }
}

TEST_CASE("an effect that nothing is sent to stops, and its tail is not cut") {
  SoundStage stage("voice v wait 1 end");
  stage.play(10);
  CHECK(stage.engine.effects().copies.empty());
  stage.send("rim", {1}, {"room"});
  stage.play(1500);
  CHECK(stage.engine.effects().copies.size() == 1);
  stage.play(5000);
  CHECK(stage.engine.effects().copies.empty());
}
