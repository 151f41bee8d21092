terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

variable "service_account" {
  type = string
}

# Stops a run that has somebody's personal token.
data "iomete_current_user" "me" {
  lifecycle {
    postcondition {
      condition     = self.username == var.service_account
      error_message = "The token belongs to ${self.username}, not to ${var.service_account}."
    }
  }
}

# A bundle's owner needs no admin role.
resource "iomete_bundle" "pipelines" {
  domain_id = "analytics"
  name      = "pipelines"
  owner     = { type = "USER", id = data.iomete_current_user.me.username }
}

resource "iomete_bundle_policy" "pipelines" {
  bundle_id = iomete_bundle.pipelines.id

  groups = {
    "Data Engineers" = { SPARK_JOB = ["VIEW", "RUN"] }
  }
}
