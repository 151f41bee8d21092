terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

locals {
  teams = yamldecode(file("${path.module}/teams.yaml"))

  memberships = merge([
    for id, team in local.teams : {
      for group in keys(team.groups) : "${id}/${group}" => { domain = id, group = group }
    }
  ]...)
}

resource "iomete_domain" "team" {
  for_each = local.teams

  id    = each.key
  name  = each.value.name
  owner = { type = "GROUP", id = each.value.owner }

  deletion_protection = try(each.value.deletion_protection, true)
}

resource "iomete_domain_member" "team" {
  for_each = local.memberships

  domain_id  = iomete_domain.team[each.value.domain].id
  actor_type = "GROUP"
  actor_id   = each.value.group
}

resource "iomete_bundle_policy" "team" {
  for_each = local.teams

  bundle_id = iomete_domain.team[each.key].bundle_id
  groups    = { for group, names in each.value.groups : group => { DOMAIN = names } }
}
