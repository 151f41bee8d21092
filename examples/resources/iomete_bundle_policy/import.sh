# The bundle's id. Every grant but the owner's is imported.
terraform import iomete_bundle_policy.reporting '7f2a8b3c-1234-5678-abcd-ef9012345678'
