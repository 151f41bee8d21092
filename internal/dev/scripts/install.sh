#!/usr/bin/env bash
# Builds the provider into a folder that both CLIs search, and copies it for its commands.
# Usage: VERSION=1.2.3 [PLUGINS=dir] [BINDIR=dir] install.sh BUILD_COMMAND...
set -euo pipefail

name=terraform-provider-iomete
address=terraform.local/community/iomete
os=$(go env GOOS)
exe=$(go env GOEXE)

if [ "$os" = windows ]; then
  folder=${APPDATA:?is not set. Set it, or install a zip from make dist}
  folder=${folder//\\//}/terraform.d
  plugins=$folder/plugins bin=$folder/bin
elif [ -n "${XDG_CONFIG_HOME:-}" ] && [ ! -d "$HOME/.terraform.d/plugins/$address" ]; then
  # Once ~/.terraform.d exists, OpenTofu ignores its settings and credentials under XDG_CONFIG_HOME.
  plugins=${XDG_DATA_HOME:-$HOME/.local/share}/terraform/plugins bin=$HOME/.local/bin
  if [ "$os" = darwin ]; then
    plugins="$HOME/Library/Application Support/io.terraform/plugins"
  fi
else
  plugins=$HOME/.terraform.d/plugins bin=$HOME/.terraform.d/bin
fi
plugins=${PLUGINS:-$plugins} bin=${BINDIR:-$bin}

# The file has the name and the bytes of the one in dist/, so that one lock file fits both.
installed=$plugins/$address/$VERSION/${os}_$(go env GOARCH)/${name}_v$VERSION$exe
echo "Building $installed"
"$@" -o "$installed" .
mkdir -p "$bin"
install "$installed" "$bin/$name$exe"

echo "Installed $address $VERSION. To run its commands, add this to your shell profile:"
echo "  export PATH=\"$(cd "$bin" && pwd):\$PATH\""
