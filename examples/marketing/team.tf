# With main.tf alone the team has a domain, but can run nothing in it. This adds the rest.

variable "engineers" {
  type    = set(string)
  default = ["engineer", "marketing.lead"]
}

# People are in a group. A service account is a user.
resource "iomete_group" "engineers" {
  name = "marketing-engineers"
}

resource "iomete_group_member" "engineers" {
  for_each = var.engineers

  group    = iomete_group.engineers.name
  username = each.key
}

resource "iomete_domain_member" "builders" {
  for_each = {
    engineers = { type = "GROUP", id = iomete_group.engineers.name }
    etl       = { type = "USER", id = "etl-bot" }
  }

  domain_id  = iomete_domain.marketing.id
  actor_type = each.value.type
  actor_id   = each.value.id
}

# Every grant takes its actor from the membership, and so comes after it.
resource "iomete_bundle_permission" "builders" {
  for_each = iomete_domain_member.builders

  bundle_id   = iomete_domain.marketing.bundle_id
  actor_type  = each.value.actor_type
  actor_id    = each.value.actor_id
  permissions = { DOMAIN = ["CREATE_SPARK_JOB", "LIST_SECRETS"] }
}

locals {
  analysts  = iomete_domain_member.analysts.actor_id
  engineers = iomete_domain_member.builders["engineers"].actor_id
  etl       = iomete_domain_member.builders["etl"].actor_id
}

# Workloads run in a namespace.
resource "iomete_domain_namespace" "marketing" {
  domain_id = iomete_domain.marketing.id
  namespace = "marketing-compute"
}

resource "iomete_bundle_policy" "namespace" {
  bundle_id = iomete_domain_namespace.marketing.bundle_id
  groups    = { for group in [local.analysts, local.engineers] : group => { NAMESPACE = ["USE"] } }
  users     = { (local.etl) = { NAMESPACE = ["USE"] } }
}

# The domain gets a catalog, and a policy says who may read and write it.
resource "iomete_domain_catalog" "marketing" {
  domain_id = iomete_domain.marketing.id
  catalog   = "marketing"
}

resource "iomete_data_access_policy" "marketing" {
  name      = "marketing-data"
  resources = [{ databases = ["${iomete_domain_catalog.marketing.catalog}.*"] }]
  allow = [
    { groups = [local.analysts], accesses = ["SELECT"] },
    { groups = [local.engineers], users = [local.etl], accesses = ["ALL"] },
  ]
}
