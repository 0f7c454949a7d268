# Builds the book and publishes it on GitHub Pages.
# UNTRIED: this workflow has never run on GitHub. To use it, set Settings > Pages > Source to
# "GitHub Actions".
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: write # for the branch built-notebooks
    env:
      DEADORGONE_REPOSITORY: ${{ github.repository }} # turns on the Colab and Binder buttons
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: make book
      - run: make pdf
      - name: Put the notebooks on a branch, where Colab and Binder look
        run: |
          export GIT_INDEX_FILE="$RUNNER_TEMP/index"
          git --work-tree=_build/notebooks add --all
          commit=$(git -c user.name=book -c user.email=book@localhost \
            commit-tree "$(git write-tree)" -m "Build the notebooks")
          git push --force origin "$commit:refs/heads/built-notebooks"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
