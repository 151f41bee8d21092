#!/bin/sh -e
# On a schedule. Exits with 0 if all is as configured, 2 on drift, and 1 if it could not check.
terraform init -input=false
terraform plan -input=false -lock=false -detailed-exitcode
