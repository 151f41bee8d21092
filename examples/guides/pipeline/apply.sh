#!/bin/sh -e
# After approval: exactly the plan that was reviewed.
terraform init -input=false
terraform apply -input=false tfplan
