#!/usr/bin/env bash
# Takes examples/marketing through its whole life against the mock. Usage: demo.sh BINARY
source "$(dirname "$0")/sandbox.sh"
export TF_CLI_ARGS=-no-color

plugins=$sandbox/home/.terraform.d/plugins/terraform.local/community/iomete/$("$1" version)/$(go env GOOS)_$(go env GOARCH)
provider=$plugins/terraform-provider-iomete
mkdir -p "$plugins" "$sandbox/marketing"
cp "$1" "$provider"
cp "$repo"/examples/marketing/*.tf "$sandbox/marketing"
cd "$sandbox/marketing"
start_mock "$provider"

step "doctor: does this installation fit the provider?"
expect 0 ", 0 failed" "$provider" doctor

step "init and apply: a team with its domain, people, namespace and data"
tf init
expect 0 "14 added" tf apply -auto-approve

step "plan: nothing is left to do"
expect 0 "No changes" tf plan -detailed-exitcode

step "A misspelt permission fails the plan"
expect 1 'Did you mean "CREATE_COMPUTE"' tf plan -var 'analyst_permissions=["Create Compute"]'

step "A change, made in place"
echo 'analyst_permissions = ["CREATE_COMPUTE", "VIEW_DATA_CATALOG"]' >terraform.tfvars
expect 0 "0 added, 1 changed, 0 destroyed" tf apply -auto-approve

step "review: who can run workloads in the team's namespace?"
expect 0 "marketing-engineers" "$provider" review --domain marketing-dept --permission USE

step "Off-boarding a person"
echo 'engineers = ["marketing.lead"]' >>terraform.tfvars
expect 0 "0 added, 0 changed, 1 destroyed" tf apply -auto-approve

step "export: a module for the domain that was made by hand, and its import"
"$provider" export --domain analytics --out ../analytics
tf -chdir=../analytics init
expect 0 "imported, 0 added, 0 changed, 0 destroyed" tf -chdir=../analytics apply -auto-approve

step "destroy: refused while the domain is protected"
expect 1 "Domain is protected from deletion" tf destroy -auto-approve

step "Off-boarding the team: destroy, after lifting the protection"
echo 'deletion_protection = false' >>terraform.tfvars
tf apply -auto-approve
expect 0 "13 destroyed" tf destroy -auto-approve

step "impact: what would it do to each person if marketing.lead joined a group that was made by hand?"
cd ../analytics
cat >joiner.tf <<'END'
resource "iomete_group_member" "lead" {
  group    = "analysts-group"
  username = "marketing.lead"
}
END
expect 0 "1 to add" tf plan -out=tfplan
tf show -json tfplan >plan.json
expect 3 "SELECT on analytics.*" "$provider" impact plan.json --fail-on gain
tf apply tfplan >/dev/null

step "who-can: who may read the customers, now that this is applied?"
expect 0 "marketing.lead" "$provider" who-can SELECT analytics.sales.customers

step "The demo passed."
