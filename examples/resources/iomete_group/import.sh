# The group's name.
terraform import iomete_group.scientists 'data-scientists'
