# make; make install PDLIBDIR=...; `make help` lists pd-lib-builder's other options.
lib.name = orrery

# As in a setup function's name, _tilde stands for ~.
objects := $(wildcard src/objects/*.cpp)
define add_class
  $(subst _tilde,~,$1).class.sources = $2
  $(subst _tilde,~,$1).class.ldflags = $$(call export_only,$1)
endef
$(foreach source,$(objects),$(eval $(call add_class,$(notdir $(basename $(source))),$(source))))
$(eval $(call add_class,orrery,src/library/orrery.cpp $(objects)))
common.sources = $(wildcard src/pd/*.cpp)
datafiles = README.md LICENSE LICENSE-kissfft orrery-meta.pd $(wildcard help-patches/*.pd abstractions/*.pd)

cflags = -std=c++17 -Isrc -fvisibility=hidden -ffp-contract=off
comma := ,
cflags += -DORRERY_SETUPS=$(subst $() ,$(comma),$(patsubst src/objects/%.cpp,%_setup,$(objects)))
# Only GCC has this, which speeds the FFT.
cflags += $(shell $(CXX) -fcx-limited-range -Werror -E -x c++ /dev/null >/dev/null 2>&1 && echo -fcx-limited-range)
# The defaults have -ffast-math, under which no NaN can be detected, and a -march.
override optimization.flags = -O3 -DNDEBUG
override arch.c.flags = $(if $(filter Darwin,$(system)),$(addprefix -arch ,$(arch)) $(version.flag))
override warn.flags = -Wall -Wextra -Wshadow

define forLinux
  export_only = -Wl,--version-script=src/$$(if $$(filter orrery,$$1),library,pd)/exports.map
  ldlibs = -ldl -pthread
endef
define forDarwin
  cflags += -mmacosx-version-min=10.15
  export_only = -Wl,-exported_symbol,_$$1_setup
  ldlibs = -lc++
endef
define forWindows
  cflags += -DNOMINMAX -DWIN32_LEAN_AND_MEAN
  ldflags = -static
endef

ifeq ($(shell printf '\043include <kissfft/kissfft.hh>' | $(CXX) $(CPPFLAGS) -E -x c++ - >/dev/null 2>&1 && echo found),)
  $(error kissfft/kissfft.hh was not found. Install libkissfft-dev on Debian, or kissfft from vcpkg \
    on macOS and Windows, and give its include folder with CPPFLAGS=-Ifolder)
endif

include Makefile.pdlibbuilder

# pd-lib-builder installs only flat folders.
.PHONY: install-folders
install: install-folders
install-folders: all
	$(INSTALL_DIR) "$(installpath)"
	cp -R abstractions/parts docs examples tcl "$(installpath)"
