// Puts a declaration into words: for error messages, and for the tools that read `describe`.
#include <cmath>
#include <string>
#include <vector>

#include "pd/declaration.h"

namespace orrery::pd {
namespace {

std::string json(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  return out + '"';
}

std::string json(const Description& about) {
  std::vector<std::string> choices;
  choices.reserve(about.choices.size());
  for (const std::string& choice : about.choices) choices.push_back(json(choice));
  return sentence(R"({"name":)", json(about.name), R"(,"kind":)", json(about.kind),
                  R"(,"allowed":)", json(about.allowed()), R"(,"low":)", about.low, R"(,"high":)",
                  about.high, R"(,"choices":[)", text::join(choices, ","), R"(],"default":)",
                  json(about.fallback), R"(,"flag":)", json(about.flag), R"(,"fewest":)",
                  about.fewest, R"(,"most":)", about.most, '}');
}

void post_entry(const char* section, const char* name, const char* help) {
  post(R"({"section":"%s","name":%s,"help":%s})", section, json(name).c_str(), json(help).c_str());
}

void post_parameter(const Description& about) { post("%s", json(about).c_str()); }

}  // namespace

std::string Description::allowed() const {
  if (kind == "choice") return text::join(choices, ", ");
  if (kind == "toggle") return "0 or 1";
  if (kind == "text") return "any text";
  if (kind != "integer" && kind != "number") return "a name";
  if (high < huge) return low > -huge ? sentence(low, " to ", high) : sentence("up to ", high);
  return low > -huge ? sentence(low, " or more") : "any " + kind;
}

void Description::reject(Cursor at) const {
  if (at.done()) refuse(name, " is missing (", allowed(), ")");
  const std::string given = spell(*at.next);
  if (kind == "choice") refuse(text::quote(given), " is not one of ", allowed());
  if (high == low) refuse(text::quote(given), " is not a name");
  if (at.next->a_type != A_FLOAT) refuse(text::quote(given), " is not a number (", allowed(), ")");
  // An open-ended range is really limited by `huge`. The error mentions that limit only if the
  // number is beyond it.
  const bool is_huge = !(std::abs(at.next->a_w.w_float) <= huge);
  const bool is_open_ended = low == -huge || high == huge;
  refuse(given, " is out of range (",
         is_open_ended && !is_huge ? allowed() : sentence(low, " to ", high), ")");
}

void describe(const Declaration& declaration) {
  post_entry("object", declaration.name, declaration.summary);
  if (declaration.keepable && !declaration.always_keeps) {
    post_entry("argument", "-k",
               "save the object's contents with the patch, so that they are there when it is "
               "opened again");
    post_parameter(flag("-k").about);
  }
  for (const auto& [about, help] : declaration.arguments) {
    post_entry("argument", about.name.c_str(), help);
    post_parameter(about);
  }
  for (const Port& port : declaration.inlets) post_entry("inlet", port.kind, port.help);
  for (const Port& port : declaration.outlets) post_entry("outlet", port.kind, port.help);
  for (const Message& message : declaration.messages) {
    post_entry("message", message.selector, message.help);
    for (const Description& about : message.parameters) post_parameter(about);
  }
}

}  // namespace orrery::pd
