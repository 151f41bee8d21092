terraform {
  required_version = ">= 1.8"
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

provider "iomete" {
  require_existing_actors = true # A mistyped user or group fails the plan.
}

locals {
  teams = provider::iomete::decode_teams(file("${path.module}/teams.yaml"))

  # Each of these has one entry for each resource, across all teams.
  managed_groups = merge([for team in local.teams : team.managed_groups]...)
  group_members  = merge([for group, names in local.managed_groups : { for name in names : "${group}/${name}" => { group = group, name = name } }]...)
  groups         = merge([for id, team in local.teams : { for name in keys(team.groups) : "${id}/${name}" => { team = id, name = name } }]...)
  users          = merge([for id, team in local.teams : { for name in keys(team.users) : "${id}/${name}" => { team = id, name = name } }]...)
  namespaces     = merge([for id, team in local.teams : { for name in team.namespaces : "${id}/${name}" => { team = id, name = name } }]...)
  catalogs       = merge([for id, team in local.teams : { for name, catalog in team.catalogs : "${id}/${name}" => merge(catalog, { team = id, name = name }) }]...)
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

locals {
  # Terraform compares rules by their position, so each access has a rule of its own, in a fixed order.
  access_order = ["SELECT", "ALL", "INSERT", "UPDATE", "DELETE", "CREATE", "DROP", "ALTER"]
  holders      = { for key, catalog in local.catalogs : key => { groups = transpose(catalog.groups), users = transpose(catalog.users) } }
  allow = {
    for key, of in local.holders : key => [
      for access in distinct(concat(local.access_order, keys(merge(of.groups, of.users)))) :
      { accesses = [access], groups = lookup(of.groups, access, null), users = lookup(of.users, access, null) }
      if contains(keys(merge(of.groups, of.users)), access)
    ]
  }

  # A data policy's name has only letters, digits and hyphens. Keys that would share a name each get a digest.
  keys_by_name = { for key in keys(local.catalogs) : replace(key, "/[^A-Za-z0-9]/", "-") => key... }
  policy_names = merge([
    for name, keys in local.keys_by_name : { for key in keys : key => length(keys) == 1 ? name : "${name}-${substr(sha1(key), 0, 6)}" }
  ]...)
}

resource "iomete_data_access_policy" "team" {
  for_each   = { for key, rules in local.allow : key => rules if length(rules) > 0 }
  depends_on = [iomete_domain_member.team, iomete_domain_member.user]

  name      = local.policy_names[each.key]
  resources = [{ databases = ["${iomete_domain_catalog.team[each.key].catalog}.*"] }]
  allow     = each.value

  lifecycle {
    ignore_changes = [name] # A new catalog of a similar name renames no existing policy.
  }
}

output "domains" {
  value = keys(local.teams)
}

# A plan hides the access of a rule that only gains or loses a name. This output shows it.
output "data_access" {
  value = merge(flatten([
    for key, catalog in local.catalogs : [
      { for name, accesses in catalog.groups : "${key}: the group ${name}" => join(", ", sort(accesses)) },
      { for name, accesses in catalog.users : "${key}: the user ${name}" => join(", ", sort(accesses)) },
    ]
  ])...)
}
