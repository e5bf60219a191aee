name: test
on: [push, pull_request]

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: brew install catch2 kissfft && brew install --cask pd && pip install pytest numpy
      - run: cmake -S . -B build -DORRERY_TESTS=ON && cmake --build build --parallel
      - run: ctest --test-dir build --output-on-failure
      - name: The objects in Pd
        run: |
          PD=$(echo /Applications/Pd*.app/Contents/Resources/bin/pd) python -m pytest \
            tests/pd/test_{gcd_fsmd,rhythms,eca,splinecycle_keys,autodetune}.py
      - name: The same with pd-lib-builder
        run: |
          git clone --depth 1 https://github.com/pure-data/pd-lib-builder "$RUNNER_TEMP/builder"
          make PDLIBBUILDER_DIR="$RUNNER_TEMP/builder" CPPFLAGS="-I$(brew --prefix)/include"

  windows:
    runs-on: windows-latest
    defaults: { run: { shell: "msys2 {0}" } }
    steps:
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with:
          msystem: MINGW64
          install: unzip
          pacboy: gcc:p cmake:p ninja:p catch:p kissfft:p python-pytest:p python-numpy:p
      - run: curl -fsSLO https://msp.ucsd.edu/Software/pd-0.55-2.msw.zip && unzip -q pd-0.55-2.msw.zip
      - run: |
          cmake -S . -B build -G Ninja -DORRERY_TESTS=ON -DPD_INCLUDE_DIR="$PWD/pd-0.55-2/src" \
            -DPD_LIBRARY="$PWD/pd-0.55-2/bin/pd.dll"
          cmake --build build
      - run: ctest --test-dir build --output-on-failure
      - name: The objects in Pd
        run: PD=$PWD/pd-0.55-2/bin/pd.com python -m pytest tests/pd/test_{gcd_fsmd,rhythms,eca,splinecycle_keys,autodetune}.py
