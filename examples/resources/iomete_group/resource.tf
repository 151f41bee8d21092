resource "iomete_group" "scientists" {
  name        = "data-scientists"
  description = "Builds and trains models"
}
