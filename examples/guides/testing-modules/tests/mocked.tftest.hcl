mock_provider "iomete" {
  mock_resource "iomete_domain" {
    defaults = { bundle_id = "00000000-0000-0000-0000-000000000001" }
  }
}

variables {
  id      = "my-team"
  owners  = "My Team"
  readers = ["analysts", "auditors"]
}

run "each_reader_gets_a_grant_on_the_domain" {
  assert {
    condition = alltrue([
      for group in var.readers : iomete_bundle_permission.readers[group].bundle_id == iomete_domain.team.bundle_id
    ])
    error_message = "Each reader needs a grant on the domain's bundle."
  }
}
