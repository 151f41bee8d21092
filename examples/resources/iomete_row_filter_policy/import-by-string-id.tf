import {
  to = iomete_row_filter_policy.regions
  id = "42"
}
