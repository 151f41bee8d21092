resource "iomete_row_filter_policy" "regions" {
  name      = "invoices-by-region"
  resources = [{ database = "finance.billing", table = "invoices" }]

  # The first rule that names a person wins. One without a filter shows every row.
  rules = [
    { groups = ["auditors"] },
    { groups = ["public"], filter = "region = 'EU'" },
  ]
}
