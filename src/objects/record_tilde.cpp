// [record~]: records a stereo signal, and beside it every note that the library's instruments play.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <list>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "objects/takes/bandstand.h"
#include "objects/takes/wave_recorder.h"
#include "pd/declaration.h"
#include "pd/patch.h"

namespace orrery::pd {
namespace {

struct Record : Object {
  Signal left_in, right_in, left, right;
  Outlet info;
  Bandstand band;
  bool prints = false;

  explicit Record(const Host& host)
      : band(host, [this](const std::string& path) { tell_of(path); }),
        host_(host),
        clock_(host, "record", [this] { tend_take(); }),
        ending_clock_(host, "record", [this] { tend_ending(); }) {
    band.is_silent = [this] { return !wave_ || wave_->is_silent(); };
    band.begin_at = [this](double ms) { begin_at(ms); };
  }

  void set_folder(t_symbol* name) {
    // The box is usually inside [output~], which is not the patch that the user means.
    Host in_outermost_patch = host_;
    in_outermost_patch.canvas = enclosing_canvases(host_.canvas).back();
    const auto found = find_folder(in_outermost_patch, name);
    if (!found) refuse("there is no folder ", text::quote(name->s_name));
    folder_ = *found;
  }

  void set_recording(bool on) {
    if (on && !wave_ && !host_.guard("start", [&] { start(); })) info.tagged("recording", 0);
    if (!on && wave_) stop();
  }

  void prepare(const Dsp& dsp) override {
    if (std::exchange(rate_, dsp.rate) != dsp.rate && wave_) needs_new_take_ = true;
    block_ = dsp.block;
    if (wave_ && !needs_new_take_) fill_gap();
  }

  void perform(int samples) noexcept override {
    if (wave_) wave_->add(left_in.samples, right_in.samples, samples);
    for (int i = 0; i < samples; ++i) {
      const double first = finite_or_zero(left_in.samples[i]),
                   second = finite_or_zero(right_in.samples[i]);
      left.samples[i] = static_cast<t_sample>(first);
      right.samples[i] = static_cast<t_sample>(second);
    }
  }

 private:
  static constexpr double look_ms = 100;

  // Returns the path for the next take, without its extension. The library's own folder is avoided,
  // because a take there would be lost when the library is updated.
  std::string free_stem() {
    t_canvas* patch = enclosing_canvases(host_.canvas).back();
    std::string folder = folder_.empty() ? patch_folder(patch) : folder_;
    if (folder.empty() || (folder_.empty() && path_within(library_folder(host_), folder)))
      folder = find_folder(host_, gensym("~/Music"))
                   .value_or(find_folder(host_, gensym("~")).value_or("."));
    std::string name = patch_name(patch);
    if (text::ends_with(name, ".pd")) name.resize(name.size() - 3);
    for (int number = last_number_ + 1;; ++number) {
      std::string stem = sentence(folder, '/', name, "-take-", number < 10 ? "0" : "", number);
      if (!exists(stem + ".wav") && !exists(stem + ".mid")) return last_number_ = number, stem;
    }
  }

  void start() {
    const std::string stem = free_stem();
    require_writable(stem + ".wav");
    // This message falls part of the way through a block, so the first block to be recorded starts
    // a little before now. The MIDI file may begin earlier still. The WAV file then opens with
    // silence, so that the two files line up.
    const double block_ms = 1000 * sys_getblksize() / static_cast<double>(sys_getsr());
    const double now = MidiRecorder::now(), sound_begins = now - std::fmod(now, block_ms);
    const double notes_begin = band.start(stem + ".mid");
    try {
      wave_ = std::make_unique<WaveRecorder>(stem + ".wav", static_cast<int>(rate_));
    } catch (const std::exception&) {
      band.stop();
      throw;
    }
    began_at_ = sound_begins;
    begin_at(notes_begin);
    path_ = stem + ".wav";
    needs_new_take_ = false;
    clock_.set(look_ms);
    info.tagged("recording", 1);
  }

  void stop() {
    wave_->stop();
    ending_.emplace_back(std::move(wave_), path_);
    clock_.cancel();
    ending_clock_.set(1);
    band.stop();
    info.tagged("recording", 0);
  }

  void begin_at(double ms) {
    if (wave_ && ms < began_at_)
      wave_->begin_earlier(std::llround((std::exchange(began_at_, ms) - ms) * rate_ / 1000));
  }

  // While DSP is off, notes are still recorded but no sound arrives. This adds silence to the WAV
  // file, to keep it in step with the MIDI file.
  void fill_gap() {
    const double missing = ((MidiRecorder::now() - began_at_) / 1000 - wave_->seconds()) * rate_;
    if (missing >= block_)
      wave_->add(nullptr, nullptr, block_ * static_cast<int>(missing / block_));
  }

  void tell_of(const std::string& path) const {
    if (prints) post("record~: wrote %s", path.c_str());
    info.tagged("wrote", gensym(path.c_str()));
  }

  void tend_ending() {
    const bool has_ended = ending_.front().first->ends_within(std::chrono::microseconds(200));
    if (!has_ended || ending_.size() > 1) ending_clock_.set(5);
    if (!has_ended) return;
    const auto [done, path] = std::move(ending_.front());
    ending_.pop_front();
    if (const std::string cause = done->failure(); !cause.empty())
      host_.report("record", sentence(path, " ends early: ", cause).c_str());
    tell_of(path);
  }

  void tend_take() {
    clock_.set(look_ms);
    // When Pd renders faster than real time, it has to wait here for the disk. When it plays in
    // real time, it never waits.
    const bool is_rendering =
        sys_getrealtime() - std::exchange(looked_at_, sys_getrealtime()) < look_ms / 2000;
    for (int tries = 0; is_rendering && wave_->is_behind() && tries < 1000; ++tries)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (pd_getdspstate() == 0) fill_gap();
    if (!wave_->failure().empty()) return stop();
    if (needs_new_take_ || wave_->is_nearly_full()) return stop(), set_recording(true);
    const double seconds = std::floor(wave_->seconds());
    if (std::exchange(seconds_told_, seconds) != seconds) info.tagged("seconds", seconds);
  }

  Host host_;
  Clock clock_, ending_clock_;
  std::string folder_, path_;
  int last_number_ = 0;
  std::unique_ptr<WaveRecorder> wave_;
  // Stopped takes that are still being written, with their paths.
  std::list<std::pair<std::unique_ptr<WaveRecorder>, std::string>> ending_;
  double rate_ = sys_getsr() > 0 ? sys_getsr() : 44100;
  int block_ = 64;
  double began_at_ = 0, looked_at_ = 0, seconds_told_ = -1;
  bool needs_new_take_ = false;
  AtExit at_exit_{[this] {
    wave_.reset();
    ending_.clear();
  }};
};

Declaration declare() {
  using Self = Record;
  Declare<Self> object("record~", "record the sound and its notes, as WAV and MIDI");
  object.takes();
  object.signal_inlet(&Self::left_in, "the left channel. This inlet also takes the messages below");
  object.signal_inlet(&Self::right_in, "the right channel");
  object.signal_outlet(&Self::left, "the left input, passed on");
  object.signal_outlet(&Self::right, "the right input, passed on");
  object.outlet(
      &Self::info, "info",
      "'recording 1' or 'recording 0' when a take (one recording) starts or ends, 'seconds N' for "
      "its length so far, and 'wrote FILE' for each file that is finished");

  object.message(
      "start",
      "begin a take. Its files are named after the patch, with a number that has not been used "
      "yet. The MIDI file gets the notes of all the library's instruments, with no cords needed",
      [](Self& self) { self.set_recording(true); });
  object.message("stop", "end the take", [](Self& self) { self.set_recording(false); });
  object.message("folder",
                 "put later takes in this folder. Otherwise they go beside the patch. Those of the "
                 "library's own patches go in your Music folder, or else your home folder",
                 &Self::set_folder, word("folder"));
  object.message(
      "print", "with 1, also name each file in Pd's window when it has been written",
      [](Self& self, bool on) { self.prints = on; }, toggle());
  object.message(
      "late",
      "tell the recorder that the patch plays its notes this many milliseconds after its clock's "
      "beats. The beats in the MIDI file are then put that much later too",
      [](Self& self, double ms) { self.band.late_ms = ms; }, number("ms", 0, 1000));
  return object;
}

}  // namespace

ORRERY_EXPORT void record_tilde_setup() { install(declare); }

}  // namespace orrery::pd
