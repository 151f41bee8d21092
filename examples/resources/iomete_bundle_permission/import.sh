# <bundle_id>/<USER or GROUP>/<actor_id>. The actor is all that follows the second slash.
terraform import iomete_bundle_permission.auditors '7f2a8b3c-1234-5678-abcd-ef9012345678/GROUP/auditors'
