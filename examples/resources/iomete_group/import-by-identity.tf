import {
  to = iomete_group.scientists
  identity = {
    name = "data-scientists"
  }
}
