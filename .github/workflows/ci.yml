name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      # Ubuntu forbids the user namespaces that the sandbox needs, and ThreadSanitizer needs less random addresses.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0 vm.mmap_rnd_bits=28
      - run: bash .ci/run
