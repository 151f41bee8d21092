import {
  to = iomete_group.scientists
  id = "data-scientists"
}
