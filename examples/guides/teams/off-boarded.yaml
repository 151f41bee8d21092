marketing:
  owner: auditors
  deletion_protection: false
