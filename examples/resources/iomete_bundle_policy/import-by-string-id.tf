import {
  to = iomete_bundle_policy.reporting
  id = "7f2a8b3c-1234-5678-abcd-ef9012345678"
}
