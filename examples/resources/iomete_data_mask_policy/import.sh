# The policy's number. Applying a new block with the name of a policy that exists prints it.
terraform import iomete_data_mask_policy.cards '42'
