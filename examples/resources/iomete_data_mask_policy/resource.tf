resource "iomete_data_mask_policy" "cards" {
  name      = "card-numbers"
  resources = [{ database = "finance.billing", table = "invoices", column = "card_number" }]

  # The first rule that names a person wins.
  rules = [
    { users = ["etl-bot"], mask = "MASK_NONE" },
    { groups = ["auditors"], mask = "CUSTOM", expression = "concat(left({col}, 6), '******')" },
    { groups = ["public"], mask = "MASK_SHOW_LAST_4" },
  ]
}
