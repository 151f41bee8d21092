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
  masks       = merge([for key, c in local.catalogs : { for on, rules in c.masks : "${key}/${on}" => { on = split(".", on), catalog = c.name, rules = rules } }]...)
  row_filters = merge([for key, c in local.catalogs : { for on, rules in c.row_filters : "${key}/${on}" => { on = split(".", on), catalog = c.name, rules = rules } }]...)
}

resource "iomete_data_mask_policy" "team" {
  for_each   = local.masks
  depends_on = [iomete_domain_catalog.team]

  name      = "${replace(each.key, "/[^A-Za-z0-9]/", "-")}-${substr(sha1(each.key), 0, 6)}"
  resources = [{ database = "${each.value.catalog}.${each.value.on[0]}", table = each.value.on[1], column = each.value.on[2] }]
  rules     = each.value.rules
}

resource "iomete_row_filter_policy" "team" {
  for_each   = local.row_filters
  depends_on = [iomete_domain_catalog.team]

  name      = "${replace(each.key, "/[^A-Za-z0-9]/", "-")}-${substr(sha1(each.key), 0, 6)}"
  resources = [{ database = "${each.value.catalog}.${each.value.on[0]}", table = each.value.on[1] }]
  rules     = each.value.rules
}

locals {
  # Terraform compares rules by their position. So each access has a rule in a fixed place, which is
  # empty if only a later one is used. A misspelt access comes last, where the provider refuses it.
  holders = { for key, c in local.catalogs : key => { groups = transpose(c.groups), users = transpose(c.users) } if length(c.groups) + length(c.users) > 0 }
  used    = { for key, of in local.holders : key => keys(merge(of.groups, of.users)) }
  places = {
    for key, used in local.used : key => distinct(concat(
      ["SELECT", "ALL", "INSERT", "UPDATE", "DELETE", "CREATE", "DROP", "ALTER", "READ", "WRITE", "REFRESH", "CREATE_DATABASE", "DROP_DATABASE", "ALTER_DATABASE"],
      used,
    ))
  }
  allow = {
    for key, places in local.places : key => [
      for access in slice(places, 0, 1 + max([for access in local.used[key] : index(places, access)]...)) :
      { accesses = [access], groups = lookup(local.holders[key].groups, access, []), users = lookup(local.holders[key].users, access, []) }
    ]
  }

  # A data policy's name has only letters, digits and hyphens. Keys that would share a name each get a digest.
  keys_by_name = { for key in keys(local.catalogs) : replace(key, "/[^A-Za-z0-9]/", "-") => key... }
  policy_names = merge([
    for name, keys in local.keys_by_name : { for key in keys : key => length(keys) == 1 ? name : "${name}-${substr(sha1(key), 0, 6)}" }
  ]...)
}

# The masks and row filters come first, so that new readers never see the data without them.
resource "iomete_data_access_policy" "team" {
  for_each   = local.allow
  depends_on = [iomete_domain_member.team, iomete_domain_member.user, iomete_data_mask_policy.team, iomete_row_filter_policy.team]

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
