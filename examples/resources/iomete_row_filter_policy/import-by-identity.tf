import {
  to = iomete_row_filter_policy.regions
  identity = {
    id = "42"
  }
}
