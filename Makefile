# make; make install PDLIBDIR=...; `make help` lists pd-lib-builder's other options.
lib.name = orrery

# As in a setup function's name, _tilde stands for ~.
$(foreach source,$(wildcard src/objects/*.cpp),\
  $(eval $(subst _tilde,~,$(notdir $(basename $(source)))).class.sources = $(source)))
common.sources = $(wildcard src/pd/*.cpp)
datafiles = README.md LICENSE orrery-meta.pd $(wildcard help-patches/*.pd abstractions/*.pd)

cflags = -std=c++17 -Isrc -fvisibility=hidden -ffp-contract=off
# Only GCC has this, which speeds the FFT.
cflags += $(shell $(CXX) -fcx-limited-range -Werror -E -x c++ /dev/null >/dev/null 2>&1 && echo -fcx-limited-range)
# The defaults have -ffast-math, under which no NaN can be detected, and a -march.
override optimization.flags = -O3 -DNDEBUG
override arch.c.flags = $(if $(filter Darwin,$(system)),$(addprefix -arch ,$(arch)) $(version.flag))
override warn.flags = -Wall -Wextra -Wshadow

define forLinux
  cflags += -fno-plt
  ldflags = -Wl,--version-script=src/pd/exports.map
  ldlibs = -ldl
endef
define forDarwin
  cflags += -mmacosx-version-min=10.15
  ldflags = -Wl,-exported_symbol,'_*_setup'
  ldlibs = -lc++
endef
define forWindows
  cflags += -DNOMINMAX -DWIN32_LEAN_AND_MEAN
  ldflags = -static
endef

ifeq ($(shell printf '\043include <kissfft/kissfft.hh>' | $(CXX) $(CPPFLAGS) -E -x c++ - >/dev/null 2>&1 && echo found),)
  $(error kissfft/kissfft.hh was not found. Install libkissfft-dev (kissfft in Homebrew and MSYS2), \
    or give its place with CPPFLAGS=-Ifolder)
endif

include Makefile.pdlibbuilder

# pd-lib-builder installs only flat folders.
.PHONY: install-folders
install: install-folders
install-folders: all
	$(INSTALL_DIR) "$(installpath)"
	cp -R abstractions/parts docs examples tcl "$(installpath)"
