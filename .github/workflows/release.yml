# For a tag such as v1.0.0: builds every product, attaches them to a release, and publishes the site.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  debian:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git bzip2 curl zip
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Build and test
        run: |
          git config --global --add safe.directory "$PWD"
          CI=true scripts/test browser release windows
      - name: Pack
        run: |
          tar czf dist/exactrank-linux.tar.gz -C dist linux
          (cd dist && zip -qr exactrank-windows.zip windows && zip -qr exactrank-site.zip site)
          tar czf third-party.tgz build-release/third-party
      - uses: actions/upload-artifact@v4
        with:
          name: product-debian
          path: |
            dist/*.whl
            dist/*.tar.gz
            dist/*.zip
      - uses: actions/upload-artifact@v4
        with:
          name: third-party
          path: third-party.tgz
      - uses: actions/upload-pages-artifact@v3
        with:
          path: dist/site

  macos:
    needs: debian
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: third-party
      - name: Build
        run: |
          tar xzf third-party.tgz
          python3 -m pip install build wheel setuptools ninja
          scripts/release macos
          tar czf "dist/exactrank-macos-$(uname -m).tar.gz" -C dist macos
      - name: Test
        run: |
          python3 -m pip install dist/*.whl pytest pandas scipy selenium
          EXACTRANK_COMMAND=exactrank python3 -m pytest -q bindings/python/tests tests/system/test_{reference,paths}.py
      - uses: actions/upload-artifact@v4
        with:
          name: product-${{ matrix.runner }}
          path: |
            dist/*.whl
            dist/*.tar.gz

  # CRAN makes these binaries too, once the package is there.
  r:
    needs: debian
    strategy:
      matrix:
        runner: [windows-latest, macos-15]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: actions/download-artifact@v4
        with:
          name: product-debian
          path: source
      - run: |
          Rscript -e 'install.packages(c("BH", "RcppParallel"))'
          MACOSX_DEPLOYMENT_TARGET=13.3 R CMD INSTALL --build source/exactrank_*.tar.gz
          Rscript -e 'exactrank::kruskal_wallis(weight ~ group, PlantGrowth)'
      - uses: actions/upload-artifact@v4
        with:
          name: product-r-${{ matrix.runner }}
          path: exactrank_*

  release:
    if: github.ref_type == 'tag'
    needs: [macos, r]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: product-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}

  site:
    needs: release
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/deploy-pages@v4
