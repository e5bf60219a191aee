// The values that a note can be given by name. The manual and the editor quote these descriptions.
#pragma once

#include "orrery/language/syntax/vocabulary.h"

namespace orrery::sound::detail {

using fsmd::Word;

// clang-format off
inline constexpr Word note_words[] = {
  {"velocity", Word::Kind::value, "velocity: 100", "the level, where 127 is full"},
  {"ms", Word::Kind::value, "ms: 250", "the note's length; without it, the note lasts for its event"},
  {"gain", Word::Kind::value, "gain: 1", "a factor on the level"},
  {"pan", Word::Kind::value, "pan: 0", "from -1, left, to 1, right, at equal power"},
  {"dry", Word::Kind::value, "dry: 1", "how much goes straight to the mix"},
  {"cut", Word::Kind::value, "cut: 1", "a group's number. The note fades out the other notes of that group in 5 ms"},
  {"glide", Word::Kind::value, "glide: 60", "if this voice still holds a note, that note slides to the new pitch in so many ms"},
  {"channel", Word::Kind::value, "channel: 1", "the MIDI channel of noteout and ctlout"},
  {"over", Word::Kind::value, "over: 16", "in a play, the ticks that the pattern takes"},
  {"reverse", Word::Kind::value, "reverse: 1", "in a play, runs the pattern backwards"}};

inline constexpr Word recording_words[] = {
  {"speed", Word::Kind::value, "speed: 1", "the speed, where 1 is as recorded. Below 0 it plays backwards"},
  {"pitch", Word::Kind::value, "pitch: c4", "the pitch, where c4 is as recorded"},
  {"ticks", Word::Kind::value, "ticks: 16", "sets the speed at which the whole file takes so many ticks"},
  {"start", Word::Kind::value, "start: 0", "where it begins, as a share of the file or of the slice"},
  {"stop", Word::Kind::value, "stop: 1", "where it ends, as a share of the file or of the slice"},
  {"cutoff", Word::Kind::value, "cutoff: 900", "a low-pass filter, in Hz"},
  {"slice", Word::Kind::value, "slice: 0", "plays that segment; the file is cut at its onsets, as [segments] cuts it"},
  {"slices", Word::Kind::value, "slices: 8", "cuts the file into so many equal parts instead"},
  {"n", Word::Kind::value, "n: 0", "picks one of a folder's files"}};
// clang-format on

}  // namespace orrery::sound::detail
