# The two plans beside this file are its first plan on each CLI, against the mock command.
terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

resource "terraform_data" "later" { input = "x" }

resource "iomete_domain" "team" {
  for_each = toset(["sales"])

  id    = each.key
  owner = { type = "GROUP", id = "marketing-leads-group" }
}

resource "iomete_bundle_permission" "team" {
  bundle_id   = iomete_domain.team["sales"].bundle_id
  actor_type  = "USER"
  actor_id    = sensitive("Analyst")
  permissions = { DOMAIN = ["VIEW_SECRETS", terraform_data.later.output] }
}

resource "iomete_data_access_policy" "team" {
  name      = "sales"
  resources = [{ databases = ["finance.*"] }]
  allow     = [{ groups = ["Équipe 数据"], users = [terraform_data.later.output], accesses = ["SELECT"] }]
}
