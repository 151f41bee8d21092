import {
  to = iomete_group_member.analyst
  identity = {
    group    = "auditors"
    username = "analyst"
  }
}
