#!/usr/bin/env bash
# Installs the last commit in both ways, deletes the source, and applies against the mock.
source "$(dirname "$0")/sandbox.sh"
export TF_CLI_ARGS=-no-color

platform=$(go env GOOS)_$(go env GOARCH)
mirror=$sandbox/mirror/terraform.local/community/iomete
plugins=$sandbox/home/.terraform.d/plugins

step "make install and make dist, in a clone"
git clone --quiet "file://$repo" "$sandbox/source"
make -C "$sandbox/source" install PLUGINS="$plugins" BINDIR="$sandbox/bin" | tee "$sandbox/install.log"
make -C "$sandbox/source" dist PLATFORMS="$platform"
(cd "$sandbox/source/dist" && sha256sum --check ./*_SHA256SUMS)
mkdir -p "$mirror"
cp "$sandbox"/source/dist/*.zip "$mirror"
rm -rf "$sandbox/source"

step "The commands are on PATH, as make install said"
eval "$(grep 'export PATH=' "$sandbox/install.log")"
[[ $(command -v terraform-provider-iomete) == "$sandbox"/bin/* ]] || fail "the installed binary is not on PATH"
start_mock terraform-provider-iomete

# apply_domain creates a domain, and asks the server for it.
apply_domain() {
  mkdir -p "$sandbox/$1"
  sed "s/marketing-dept/$1/" "$repo/examples/marketing/main.tf" >"$sandbox/$1/main.tf"
  tf -chdir="$sandbox/$1" init
  expect 0 "3 added" tf -chdir="$sandbox/$1" apply -auto-approve
  expect 0 "Import blocks: 3" terraform-provider-iomete export --domain "$1" --out "$sandbox/$1/seen"
}

step "From make install, with no CLI configuration"
apply_domain installed

step "From the zip in a filesystem mirror, with the same lock file"
rm -rf "$plugins"
mkdir "$sandbox/mirrored"
cp "$sandbox/installed/.terraform.lock.hcl" "$sandbox/mirrored"
printf 'provider_installation {\n  filesystem_mirror { path = "%s" }\n}\n' "$sandbox/mirror" >"$sandbox/mirror.tfrc"
TF_CLI_CONFIG_FILE=$sandbox/mirror.tfrc apply_domain mirrored

step "Both installations work."
