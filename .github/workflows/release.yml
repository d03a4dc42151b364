name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  checks:
    uses: ./.github/workflows/checks.yml

  release:
    needs: checks
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
      id-token: write
    env:
      PUBLISH_TO_NPM: ${{ secrets.NPM_TOKEN != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version package.json)"
      - run: npm ci
      - name: Name this repository and its owner, for npm's provenance and the MCP registry
        run: |
          sed -i "s/OWNER/$GITHUB_REPOSITORY_OWNER/" server.json
          npm pkg set mcpName="$(jq -r .name server.json)" repository.type=git \
            repository.url="git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: npm pack
      - run: npm run mcpb
      - name: Publish on GitHub
        run: |
          sha256sum *.tgz *.mcpb > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes *.tgz *.mcpb server.json SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
      - name: Publish on npm
        if: env.PUBLISH_TO_NPM == 'true'
        run: |
          npm config set "$(npm config get registry | sed 's/^https://'):_authToken" "$NPM_TOKEN"
          npm publish ./*.tgz --provenance --access public
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
