terraform init
terraform-provider-iomete mock --group "My Team" -- terraform test
