import {
  to = iomete_domain_member.auditors
  id = "analytics/GROUP/auditors"
}
