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
  plugin:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 21
      - uses: gradle/actions/setup-gradle@v4
        with:
          gradle-version: "9.1.0"
      - run: npm ci
      - run: npm run build
      - run: mvn --batch-mode test
        working-directory: extensions/intellij/bridge
      - run: gradle buildPlugin
        working-directory: extensions/intellij
      # It downloads several IDEs, and its verdict does not depend on the system.
      - run: gradle verifyPlugin
        if: runner.os == 'Linux'
        working-directory: extensions/intellij
      - uses: actions/upload-artifact@v4
        with:
          name: axle-jetbrains-${{ runner.os }}
          path: extensions/intellij/build/distributions/*.zip
