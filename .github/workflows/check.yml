name: check

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
    inputs:
      all:
        description: Whether to run every test on every Deno
        type: boolean
        default: false

permissions:
  contents: read

jobs:
  # With the real @std packages from JSR.
  jsr:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - run: deno task test --deno=2.9.6

  # On every supported Deno, with only Node and npm, as on a network that cannot reach JSR.
  npm:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run ${{ inputs.all && '--all' || '' }}
