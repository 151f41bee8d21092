import {
  to = iomete_domain_member.auditors
  identity = {
    domain_id  = "analytics"
    actor_type = "GROUP"
    actor_id   = "auditors"
  }
}
