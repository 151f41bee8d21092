import {
  to = iomete_data_mask_policy.cards
  id = "42"
}
