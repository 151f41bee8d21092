name: Bug report
description: The provider or one of its commands fails, or does not fit your installation.
body:
  - type: textarea
    id: problem
    attributes:
      label: What happened
      description: What you ran, what you expected, and the error in full. Errors can name your users, groups and domains, so read them before you paste.
    validations:
      required: true
  - type: textarea
    id: doctor
    attributes:
      label: Output of doctor --json
      description: |
        Set `IOMETE_HOST` and `IOMETE_API_TOKEN`, and run `terraform-provider-iomete doctor --json`. It only reads.

        If the problem is with a grant or a bundle, add `--try-writes DOMAIN`. That creates one scratch bundle in the domain, grants only to you, and archives the bundle.

        The JSON has the field names and types of any reply that did not fit. It leaves out their values, the address, the token and the server's messages.
      render: json
    validations:
      required: true
  - type: input
    id: iomete-version
    attributes:
      label: Version of IOMETE
    validations:
      required: true
  - type: input
    id: cli-version
    attributes:
      label: Version of Terraform or OpenTofu
  - type: textarea
    id: configuration
    attributes:
      label: Configuration
      description: The smallest one that shows the problem, without tokens or headers.
      render: hcl
