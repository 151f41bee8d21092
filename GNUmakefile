NAME      := terraform-provider-iomete
VERSION   ?= $(shell sed -n 's/^\#\# \([0-9][^ ]*\).*/\1/p' CHANGELOG.md | head -n 1)
PLATFORMS ?= linux_amd64 linux_arm64 darwin_amd64 darwin_arm64 windows_amd64 windows_arm64
BINARY    := .tools/$(NAME)
BUILD     := CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags "-s -w -X main.version=$(VERSION)"

# The CLI is TF, else terraform or tofu on PATH, else the pinned OpenTofu.
ifeq ($(TF),)
override TF := $(shell command -v terraform || command -v tofu)
endif
ifeq ($(TF),)
override TF := .tools/tofu
NO_CLI := Neither terraform nor tofu is on PATH, and TF is not set: using the pinned OpenTofu. Its first build takes some minutes.
endif
override TF := $(if $(findstring /,$(TF)),$(if $(filter /%,$(TF)),,$(CURDIR)/))$(TF)
export TF

.PHONY: help build cli demo test testacc-live lint generate install dist prove bench

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' GNUmakefile | expand -t 14

build:
	$(BUILD) -o $(BINARY) .

cli:
	@$(if $(NO_CLI),echo "$(NO_CLI)",:)
	@if [ "$$TF" = "$(CURDIR)/.tools/tofu" ]; then $(MAKE) -s .tools/tofu; fi
	@command -v "$$TF" >/dev/null || { echo "TF=$$TF is not a program." >&2; exit 1; }

demo: cli build ## Run init, apply, a change, an import and destroy against the mock
	@bash internal/dev/scripts/demo.sh $(BINARY)

test: cli ## Run every test; TESTARGS=-race adds the race detector
	GORACE=atexit_sleep_ms=0 go test -timeout 30m $(TESTARGS) ./...

testacc-live: cli ## Run the life-cycle tests against the installation in IOMETE_HOST
	@[ "$$IOMETE_LIVE_TEST" = use-up-domain-ids ] || { \
	  echo "This creates and deletes domains on the installation in IOMETE_HOST. Each run uses up" >&2; \
	  echo "domain ids (tfacc-...) for good. To go ahead, set IOMETE_LIVE_TEST=use-up-domain-ids." >&2; exit 1; }
	go test -count=1 -timeout 60m -v ./internal/provider -run '^TestLifeCycle' -live

lint: cli .tools/golangci-lint ## Run golangci-lint, go vet, gofmt and terraform fmt
	.tools/golangci-lint run ./...
	go vet ./...
	@unformatted=$$(gofmt -l main.go internal); [ -z "$$unformatted" ] || { echo "Run gofmt on: $$unformatted" >&2; exit 1; }
	TF_CLI_CONFIG_FILE=/dev/null "$$TF" fmt -check -diff -recursive examples

generate: .tools/tfplugindocs ## Write docs/ from templates/, examples/ and the schemas
	go run ./internal/dev/schemajson > .tools/schema.json
	.tools/tfplugindocs generate --provider-name iomete --rendered-provider-name IOMETE --providers-schema .tools/schema.json

install: ## Put the provider where Terraform and OpenTofu find it
	@VERSION="$(VERSION)" PLUGINS="$(PLUGINS)" BINDIR="$(BINDIR)" bash internal/dev/scripts/install.sh env $(BUILD)

dist: ## Write the release files into dist/
	go run ./internal/dev/dist -version "$(VERSION)" -platforms "$(PLATFORMS)"

prove: cli build ## Prove install, dist and testacc-live against the mock, from the last commit
	@bash internal/dev/scripts/prove-install.sh
	@bash internal/dev/scripts/prove-live.sh $(BINARY)

bench: cli build ## Time plans, applies and export against the mock
	$(BUILD) -o .tools/floor ./internal/dev/bench/floor
	CGO_ENABLED=0 go run -trimpath ./internal/dev/bench -tf "$$TF" -provider $(BINARY) -floor .tools/floor $(BENCHARGS)

# Without this flag OpenTofu calls itself a prerelease, and fails version constraints.
.tools/tofu: TOOL_FLAGS := -ldflags "-X github.com/opentofu/opentofu/version.dev=no"
.tools/%: internal/dev/tools/%/go.mod internal/dev/tools/%/go.sum
	cd internal/dev/tools/$* && go build $(TOOL_FLAGS) -o "$(CURDIR)/$@" tool
