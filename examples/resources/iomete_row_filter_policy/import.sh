# The policy's number. Applying a new block with the name of a policy that exists prints it.
terraform import iomete_row_filter_policy.regions '42'
