locals {
  # A module would use file("teams.yaml").
  teams = provider::iomete::decode_teams(<<-YAML
    security:
      owner: auditors
      users:
        007: VIEW_DATA_CATALOG
    YAML
  )
}

# { "007" = ["VIEW_DATA_CATALOG"] }
output "users" {
  value = local.teams["security"].users
}
