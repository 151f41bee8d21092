import {
  to = iomete_domain.marketing
  identity = {
    id = "marketing-dept"
  }
}
