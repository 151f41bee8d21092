#!/bin/sh -e
# On each change. Keep tfplan as an artifact, and show plan.txt to the reviewer.
terraform init -input=false
terraform plan -input=false -out=tfplan
terraform show -no-color tfplan >plan.txt
