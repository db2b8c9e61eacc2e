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
    container: ${{ matrix.container }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # What is built against the runner's own glibc would not start on Debian 12.
          - os: ubuntu-24.04
            container:
              image: debian:12
              # The tests' sound servers need shared memory, and their ended processes a parent.
              options: --init --shm-size=1g
          - os: windows-latest
          - os: macos-latest
            targets: x86_64-apple-darwin,aarch64-apple-darwin
            dist-flags: --universal
    env:
      CARGO_INCREMENTAL: 0
    steps:
      - if: runner.os == 'Linux'
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends build-essential ca-certificates curl git procps zstd
      - uses: actions/checkout@v6
      # Pinned, since a newer clippy brings new warnings.
      - uses: dtolnay/rust-toolchain@1.95
        with:
          components: clippy,rustfmt
          targets: ${{ matrix.targets }}
      - uses: Swatinem/rust-cache@v2
      # On Linux the task installs the rest itself.
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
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
