resource "iomete_data_access_policy" "invoices" {
  name = "invoices-read"

  # Every column of one table, except the card number.
  resources = [{
    databases       = ["finance.billing"]
    tables          = ["invoices"]
    columns         = ["card_number"]
    exclude_columns = true
  }]

  allow = [
    { groups = ["auditors"], accesses = ["SELECT"] },
    { users = ["etl-bot"], accesses = ["SELECT", "INSERT"] },
  ]
}
