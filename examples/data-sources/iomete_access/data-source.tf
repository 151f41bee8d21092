data "iomete_access" "secrets" {
  domain_ids = ["analytics"]
  permission = "VIEW_SECRETS"
}

check "only_engineers_view_secrets" {
  assert {
    condition     = alltrue([for row in data.iomete_access.secrets.access : row.group == "Data Engineers"])
    error_message = "These people can view secrets: ${join(", ", distinct(data.iomete_access.secrets.access[*].user))}."
  }

  assert {
    condition     = length(data.iomete_access.secrets.findings) == 0
    error_message = join("\n", data.iomete_access.secrets.findings[*].message)
  }
}

output "viewers_of_secrets" {
  value = distinct(data.iomete_access.secrets.access[*].user)
}
