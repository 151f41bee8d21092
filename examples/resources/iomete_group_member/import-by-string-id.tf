import {
  to = iomete_group_member.analyst
  id = "auditors/analyst"
}
