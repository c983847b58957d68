#!/bin/sh
# Installs the VS Code workbench and a browser's driver into the current folder. $1 is the Python that will drive.
set -eu

# code-server runs on one major version of Node.js.
if node --version 2>/dev/null | grep -q '^v24\.'; then
  mkdir -p node/bin
  ln -sf "$(node --print process.execPath)" node/bin/node
elif command -v micromamba >/dev/null; then
  micromamba create --yes --quiet --prefix "$PWD/node" --override-channels --channel conda-forge nodejs=24
else
  echo "The workbench needs Node.js 24 on the path, or micromamba to install it." >&2
  exit 1
fi
PATH=$PWD/node/bin:$PATH

npm install --prefix . --save-exact --ignore-scripts --no-audit --no-fund code-server@4.139.1

# What code-server's own install script does, but for compiling native modules.
(
  cd node_modules/code-server/lib/vscode
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
  ln -sfn node_modules node_modules.asar
  cd extensions
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
)

"$1" -m pip install --quiet --upgrade --target python playwright==1.66.1
