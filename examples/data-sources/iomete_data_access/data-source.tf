data "iomete_data_access" "customers" {
  access   = "SELECT"
  database = "analytics.sales"
  table    = "customers"
}

locals {
  # Those who certainly or possibly read the table, and are not certain to get a mask on email.
  see_emails = [
    for person in data.iomete_data_access.customers.people : person.user
    if person.decision != "denied" && !anytrue([for m in person.masks : m.column == "email" && m.mask != "unknown"])
  ]
}

check "emails_stay_masked" {
  assert {
    condition     = length(setsubtract(local.see_emails, ["engineer"])) == 0
    error_message = "These people may see customers' emails: ${join(", ", local.see_emails)}."
  }
}

output "readers" {
  value = data.iomete_data_access.customers.allowed
}
