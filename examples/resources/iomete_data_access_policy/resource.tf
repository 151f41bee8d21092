resource "iomete_data_access_policy" "invoices" {
  name = "invoices-read"

  # Every column of one table, except the card number.
  resources = [{
    databases       = ["finance.billing"]
    tables          = ["invoices"]
    columns         = ["card_number"]
    exclude_columns = true
  }]

  allow = [{ groups = ["auditors"], accesses = ["SELECT"] }]
}

# INSERT is checked on the whole table, so its policy lists no columns.
resource "iomete_data_access_policy" "invoices_write" {
  name      = "invoices-write"
  resources = [{ databases = ["finance.billing"], tables = ["invoices"] }]
  allow     = [{ users = ["etl-bot"], accesses = ["SELECT", "INSERT"] }]
}
