name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-bundle:
    name: ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest glibc that is not being retired, so that the archive runs on the most systems.
          - os: ubuntu-24.04
          - os: windows-latest
          - os: macos-latest
            targets: x86_64-apple-darwin,aarch64-apple-darwin
            dist-flags: --universal
    env:
      CARGO_INCREMENTAL: 0
    steps:
      - uses: actions/checkout@v6
      # Pinned, since a newer clippy brings new warnings.
      - uses: dtolnay/rust-toolchain@1.95
        with:
          components: clippy,rustfmt
          targets: ${{ matrix.targets }}
      - uses: Swatinem/rust-cache@v2
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # On Linux the task installs what it needs itself.
      # Homebrew's plain ffmpeg has no libvorbis.
      - if: runner.os == 'macOS'
        run: |
          brew install ffmpeg-full
          echo "$(brew --prefix ffmpeg-full)/bin" >> "$GITHUB_PATH"
      - if: runner.os == 'Windows'
        run: choco install ffmpeg --no-progress
      - run: cargo xtask test
      - run: cargo xtask dist ${{ matrix.dist-flags }}
      - uses: actions/upload-artifact@v7
        with:
          name: rampdrive-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
