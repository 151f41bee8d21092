resource "iomete_domain" "marketing" {
  id          = "marketing-dept"
  name        = "Marketing Department"
  description = "Campaigns and attribution"
  color_hex   = "#2F6FEB"
  owner       = { type = "GROUP", id = "marketing-leads-group" }

  timeouts = { delete = "20m" }
}
