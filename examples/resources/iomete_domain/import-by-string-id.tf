import {
  to = iomete_domain.marketing
  id = "marketing-dept"
}
