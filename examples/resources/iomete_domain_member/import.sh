# <domain_id>/<USER or GROUP>/<actor_id>. The actor is all that follows the second slash.
terraform import iomete_domain_member.auditors 'analytics/GROUP/auditors'
