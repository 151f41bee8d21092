terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

locals {
  # Every key that a team or a catalog may have, with its default.
  team_keys    = { name = null, owner = null, deletion_protection = true, managed_groups = {}, groups = {}, users = {}, namespaces = [], catalogs = {} }
  catalog_keys = { groups = {}, users = {} }

  teams = {
    for id, team in yamldecode(file("${path.module}/teams.yaml")) :
    id => merge(local.team_keys, { for key, value in team : key => value if value != null || !contains(keys(local.team_keys), key) })
  }

  # Each of these has one entry for each resource, across all teams.
  managed_groups = {
    for group in flatten([for team in local.teams : [for name in keys(team.managed_groups) : { name = name, members = team.managed_groups[name] }]]) :
    group.name => coalesce(group.members, [])
  }
  group_members = merge([for group, names in local.managed_groups : { for name in names : "${group}/${name}" => { group = group, name = name } }]...)
  groups        = merge([for id, team in local.teams : { for name in keys(team.groups) : "${id}/${name}" => { team = id, name = name } }]...)
  users         = merge([for id, team in local.teams : { for name in keys(team.users) : "${id}/${name}" => { team = id, name = name } }]...)
  namespaces    = merge([for id, team in local.teams : { for name in toset(team.namespaces) : "${id}/${name}" => { team = id, name = name } }]...)
  catalogs = merge([for id, team in local.teams : {
    for name in keys(team.catalogs) : "${id}/${name}" => { team = id, name = name, access = merge(local.catalog_keys, team.catalogs[name]) }
  }]...)

  data_rules = {
    for key, catalog in local.catalogs : key => concat(
      [for name in keys(coalesce(catalog.access.groups, {})) : { groups = [name], accesses = catalog.access.groups[name] }],
      [for name in keys(coalesce(catalog.access.users, {})) : { users = [name], accesses = catalog.access.users[name] }],
    )
  }

  unknown_keys = flatten([
    [for id, team in local.teams : formatlist("%s.%s", id, setsubtract(keys(team), keys(local.team_keys)))],
    [for c in local.catalogs : formatlist("%s.catalogs.%s.%s", c.team, c.name, setsubtract(keys(c.access), keys(local.catalog_keys)))],
  ])
}

resource "iomete_group" "team" {
  for_each = local.managed_groups

  name = each.key
}

resource "iomete_group_member" "team" {
  for_each = local.group_members

  group    = iomete_group.team[each.value.group].name
  username = each.value.name
}

resource "iomete_domain" "team" {
  for_each   = local.teams
  depends_on = [iomete_group.team] # One of them may be the owner, or become a member.

  id                  = each.key
  name                = each.value.name
  owner               = { type = "GROUP", id = each.value.owner }
  deletion_protection = each.value.deletion_protection
}

resource "iomete_domain_member" "team" {
  for_each = local.groups

  domain_id  = iomete_domain.team[each.value.team].id
  actor_type = "GROUP"
  actor_id   = each.value.name
}

resource "iomete_domain_member" "user" {
  for_each = local.users

  domain_id  = iomete_domain.team[each.value.team].id
  actor_type = "USER"
  actor_id   = each.value.name
}

# A grant may do nothing until its holder is a member of the domain, so the memberships come first.
resource "iomete_bundle_policy" "team" {
  for_each   = local.teams
  depends_on = [iomete_domain_member.team, iomete_domain_member.user]

  bundle_id = iomete_domain.team[each.key].bundle_id
  groups    = { for group, names in each.value.groups : group => { DOMAIN = names } }
  users     = length(each.value.users) == 0 ? null : { for user, names in each.value.users : user => { DOMAIN = names } }
}

resource "iomete_domain_namespace" "team" {
  for_each = local.namespaces

  domain_id = iomete_domain.team[each.value.team].id
  namespace = each.value.name
}

resource "iomete_bundle_policy" "namespace" {
  for_each   = local.namespaces
  depends_on = [iomete_domain_member.team, iomete_domain_member.user]

  bundle_id = iomete_domain_namespace.team[each.key].bundle_id
  groups    = { for group in keys(local.teams[each.value.team].groups) : group => { NAMESPACE = ["USE"] } }
  users     = { for user in keys(local.teams[each.value.team].users) : user => { NAMESPACE = ["USE"] } }
}

resource "iomete_domain_catalog" "team" {
  for_each = local.catalogs

  domain_id = iomete_domain.team[each.value.team].id
  catalog   = each.value.name
}

resource "iomete_data_access_policy" "team" {
  for_each   = { for key, rules in local.data_rules : key => rules if length(rules) > 0 }
  depends_on = [iomete_domain_member.team, iomete_domain_member.user]

  name      = replace(each.key, "/[^A-Za-z0-9]/", "-")
  resources = [{ databases = ["${iomete_domain_catalog.team[each.key].catalog}.*"] }]
  allow     = each.value
}

output "domains" {
  value = keys(local.teams)

  precondition {
    condition     = length(local.unknown_keys) == 0
    error_message = <<-EOT
      teams.yaml has unknown keys: ${join(", ", local.unknown_keys)}.
      A team may have: ${join(", ", keys(local.team_keys))}.
      A catalog may have: ${join(", ", keys(local.catalog_keys))}.
    EOT
  }
}
