#!/bin/sh -e
# After plan.sh. Shows who gains and loses what, with the build of the provider that made the plan.
# A plan's JSON holds secrets, so it goes through a pipe and is not kept.
terraform show -json tfplan | .terraform/providers/*/*/iomete/*/*/terraform-provider-iomete* impact "$@"
