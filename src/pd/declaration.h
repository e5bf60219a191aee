// A declaration lists an object's arguments, inlets, outlets and messages. Registration with Pd,
// argument checks, error texts and the reference documentation all come from it.
// docs/adding-an-object.md walks through one.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "pd/object.h"
#include "pd/parameters.h"
#include "pd/ports.h"

namespace orrery::pd {

struct Message {
  const char* selector;
  const char* help;
  std::vector<Description> parameters;
  std::function<void(Object&, Cursor)> call;
  bool draws = false;
  bool is_synonym = false;  // true if it repeats another message, so errors do not suggest it
};

// An inlet or an outlet. It may also be a row of signal ports of one kind, whose number depends on
// the box's arguments.
struct Port {
  const char* kind;
  const char* help;
  std::function<std::vector<Signal*>(Object&)> signals{};
  std::function<Outlet&(Object&)> outlet{};
  const char* selector = nullptr;  // a number in this inlet becomes this message
  // A signal inlet's value before anything is sent to it.
  std::function<double(const Object&)> scalar{};
};

struct Declaration {
  const char* name = "";
  const char* summary = "";
  std::vector<std::pair<Description, const char*>> arguments;
  std::function<std::unique_ptr<Object>(const Host&, Cursor)> construct;
  std::vector<Port> inlets;
  std::vector<Port> outlets;
  std::vector<Message> messages;
  // Receives every message that is not declared.
  std::function<void(Object&, t_symbol*, Cursor)> any_message;
  std::function<bool(Object&, t_symbol*, Cursor)>
      own_message;  // like any_message, but it may return false to refuse the message
  const char* on_click = nullptr;  // the message that a click on the box sends it
  bool keepable = false;
  bool always_keeps = false;  // as if it had been typed with -k
  bool multichannel = false;
};

template <class Parameter>
struct Argument {
  Parameter parameter;
  const char* help;
};
template <class Parameter>
Argument(Parameter, const char*) -> Argument<Parameter>;

// Reads every parameter before anything runs, so that a refused message changes nothing.
template <class Self = Object, class... Parameters>
std::tuple<ValueOf<Parameters>...> read_all(Cursor in, const Parameters&... parameters) {
  std::tuple<ValueOf<Parameters>...> values{parameters.read(in)...};  // braces fix the order
  if (!Self::ignores_surplus) in.expect_done();
  return values;
}

// Builds the Declaration of `Self`. Inlets and outlets are declared from left to right.
template <class Self>
class Declare : public Declaration {
 public:
  Declare(const char* class_name, const char* one_line) {
    name = class_name;
    summary = one_line;
  }

  // Declares the box's arguments. Self's constructor is given their values. If it takes a Host
  // first, it is given that too.
  template <class... Parameters>
  void takes(Argument<Parameters>... all) {
    arguments = {{all.parameter.about, all.help}...};
    construct = [=](const Host& host, Cursor in) {
      const auto make = [&](auto&&... values) -> std::unique_ptr<Object> {
        if constexpr (std::is_constructible_v<Self, const Host&, decltype(values)...>) {
          return std::make_unique<Self>(host, values...);
        } else {
          return std::make_unique<Self>(values...);
        }
      };
      return std::apply(make, read_all<Self>(in, all.parameter...));
    };
  }

  void message_inlet(const char* help = "any of the messages below") {
    inlets.push_back({"messages", help});
  }
  void inlet(const char* selector, const char* help) {
    inlets.push_back({"float", help, {}, {}, selector});
  }
  // `member` is a Signal or a std::vector of them.
  template <class Signals, class Owner>
  void signal_inlet(Signals Owner::*member, const char* help, double Self::*first_value = nullptr) {
    inlets.push_back(signal_port(member, help));
    inlets.back().scalar = [=](const Object& self) {
      return first_value ? static_cast<const Self&>(self).*first_value : 0.0;
    };
  }

  void outlet(Outlet Self::*member, const char* kind, const char* help) {
    outlets.push_back(
        {kind, help, {}, [=](Object& self) -> Outlet& { return cast(self).*member; }});
  }
  template <class Signals, class Owner>
  void signal_outlet(Signals Owner::*member, const char* help) {
    outlets.push_back(signal_port(member, help));
  }

  // `handler` is a member function, or a function whose first argument is the object.
  template <class Handler, class... Parameters>
  void message(const char* selector, const char* help, Handler handler, Parameters... parameters) {
    const auto call = [=](Object& self, Cursor in) {
      std::apply([&](auto&&... values) { std::invoke(handler, cast(self), std::move(values)...); },
                 read_all<Self>(in, parameters...));
    };
    messages.push_back({selector, help, {parameters.about...}, call});
  }

  // Declares a message by which the user draws or loads something. In a box with -k, that message
  // marks the patch as changed.
  template <class... Parts>
  void drawing(Parts... parts) {
    message(parts...);
    messages.back().draws = true;
  }

 private:
  static Self& cast(Object& self) { return static_cast<Self&>(self); }

  template <class Owner>
  static Port signal_port(Signal Owner::*member, const char* help) {
    return {"signal", help, [=](Object& self) { return std::vector{&(cast(self).*member)}; }};
  }

  template <class Owner>
  static Port signal_port(std::vector<Signal> Owner::*member, const char* help) {
    return {"signals", help, [=](Object& self) {
              std::vector<Signal*> all;
              for (Signal& signal : cast(self).*member) all.push_back(&signal);
              return all;
            }};
  }
};

// Makes the class known to Pd.
void install(Declaration (*declare)()) noexcept;

// Lets each class that has been installed so far be typed as orrery/NAME too, although no file has
// that name.
void add_prefixed_names() noexcept;

// Posts the declaration to the console as JSON, with one entry on each line.
void describe(const Declaration& declaration);

}  // namespace orrery::pd

#ifdef _WIN32
#define ORRERY_EXPORT extern "C" __declspec(dllexport)
#else
#define ORRERY_EXPORT extern "C" __attribute__((visibility("default")))
#endif
