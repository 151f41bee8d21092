import {
  to = iomete_data_mask_policy.cards
  identity = {
    id = "42"
  }
}
