import {
  to = iomete_data_access_policy.invoices
  id = "42"
}
