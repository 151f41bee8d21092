import {
  to = iomete_data_access_policy.invoices
  identity = {
    id = "42"
  }
}
