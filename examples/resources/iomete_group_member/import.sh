# <group>/<username>. The user is all that follows the last slash.
terraform import iomete_group_member.analyst 'auditors/analyst'
