# Only the mock accepts this token, so these tests cannot change a real installation.
provider "iomete" {
  token                   = "iomt_mock_admin"
  require_existing_actors = true
}

variables {
  id                  = "my-team"
  owners              = "My Team"
  readers             = ["analysts-group"]
  deletion_protection = false # so that the test can clean up
}

run "create" {}

run "a_reader_can_only_view_the_catalog" {
  module {
    source = "./tests/access"
  }

  variables {
    bundle_id = run.create.bundle_id
    username  = "analyst"
  }

  assert {
    condition     = data.iomete_effective_access.user.permissions["DOMAIN"] == toset(["VIEW_DATA_CATALOG"])
    error_message = "A reader must be able to view the catalog, and nothing else."
  }
}
