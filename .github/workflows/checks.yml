name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    # The lab takes firefox-esr and tor from Debian. --init reaps the orphans that the process tests wait for.
    container:
      image: node:20-bookworm
      options: --init --shm-size 2g --cap-add SYS_PTRACE
    env:
      CALL_RECORD: /tmp/successful-calls
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run docs:check
      - run: npm test
      - run: npm run test:lifecycle
      - run: npm run test:engine
      - run: npm run test:slow
      - run: npm run test:apps
      - run: npm run test:parameters

  sandbox:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    # An ordinary container may make no user namespace and mount no /proc.
    container:
      image: node:20-bookworm
      options: --init --shm-size 2g --privileged
    steps:
      - uses: actions/checkout@v4
      - run: echo 0 > /proc/sys/kernel/apparmor_restrict_unprivileged_userns
      - run: apt-get update && apt-get install -y --no-install-recommends bubblewrap firefox-esr iproute2 strace xvfb
      - run: npm ci
      - run: npm run test:sandbox

  unit:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npm run test:unit
