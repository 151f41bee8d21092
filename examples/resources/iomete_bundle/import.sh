# The bundle's id. The data source iomete_bundle finds it by name.
terraform import iomete_bundle.reporting '7f2a8b3c-1234-5678-abcd-ef9012345678'
