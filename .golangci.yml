version: "2"

run:
  timeout: 20m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forcetypeassert
    - gosec
    - misspell
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    depguard:
      rules:
        framework-only:
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-sdk
              desc: use terraform-plugin-framework
        client-without-terraform:
          files: ["**/internal/{access,failure,iomete,kind,parallel,reconcile,rest}/*.go", "!$test"]
          deny:
            - pkg: github.com/hashicorp/terraform-
              desc: the client knows nothing of Terraform
        commands-without-provider:
          files: ["**/internal/{command,doctor,effective,english,export,folder,impact,inventory,printable,review,statefile,textfile,whocan}/*.go", "!$test"]
          deny:
            - pkg: terraform-provider-iomete/internal/provider
              desc: a command never imports the provider
        independent-mock:
          files: ["**/internal/mock/*.go"]
          deny:
            - pkg: terraform-provider-iomete/internal/iomete
              desc: the mock must be able to disagree with the client
            - pkg: terraform-provider-iomete/internal/rest
              desc: the mock must be able to disagree with the client
            - pkg: terraform-provider-iomete/internal/access
              desc: the mock must be able to disagree with the client
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
