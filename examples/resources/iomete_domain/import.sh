# The domain's id. Deletion protection starts on.
terraform import iomete_domain.marketing 'marketing-dept'
