name: Real Tor Browser

on:
  schedule:
    - cron: '17 4 * * 3'
  workflow_dispatch:

permissions:
  contents: read

jobs:
  suite:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: node:20-bookworm
      options: --init --shm-size 2g --cap-add SYS_PTRACE
    steps:
      - uses: actions/checkout@v4
      - name: Install the libraries that Tor Browser shares with Firefox
        run: apt-get update && apt-get install --yes --no-install-recommends firefox-esr xz-utils
      - run: npm ci
      - name: Install the current Tor Browser
        run: XDG_DATA_HOME=/opt node dist/cli.js install
      - name: Run the whole suite on it, in the lab
        run: npm test && npm run test:lifecycle
        env:
          TBB_ROOT: /opt/torbrowser-mcp/tor-browser
