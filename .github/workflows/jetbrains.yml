name: JetBrains plugin

on:
  workflow_dispatch:
  push:
    branches: [main]
    paths: ["extensions/intellij/**", "protocol/**", ".github/workflows/jetbrains.yml"]
  pull_request:
    paths: ["extensions/intellij/**", "protocol/**", ".github/workflows/jetbrains.yml"]

permissions:
  contents: read

jobs:
  bridge:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 21
      - run: npm run build
      - run: mvn --batch-mode test
        working-directory: extensions/intellij/bridge

  plugin:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 21
      - uses: gradle/actions/setup-gradle@v6
        with:
          gradle-version: "9.5.0"
          cache-provider: basic
      - run: npm run package
      - name: Build a zip for each target
        run: |
          for target in $(ls dist/targets); do
            gradle -p extensions/intellij buildPlugin -Ptarget="$target"
          done
      # Its verdict does not depend on the core.
      - run: gradle -p extensions/intellij verifyPlugin -Ptarget=linux-x64
      - uses: actions/upload-artifact@v7
        with:
          name: jetbrains
          path: extensions/intellij/build/distributions/*.zip
          compression-level: 0
          if-no-files-found: error
