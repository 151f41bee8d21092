name: IOMETE

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]
  push:
    branches: [main]
  schedule:
    - cron: "17 6 * * *"

permissions:
  contents: read

# Runs on main wait for each other, so that no plan goes stale behind another.
concurrency:
  group: iomete-${{ github.event_name }}-${{ github.ref }}

env:
  IOMETE_HOST: ${{ vars.IOMETE_HOST }}
  TF_VAR_service_account: ${{ vars.IOMETE_SERVICE_ACCOUNT }}
  TF_IN_AUTOMATION: "true"

jobs:
  plan:
    if: github.event_name != 'schedule'
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v7
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - id: plan
        run: sh -e plan.sh
        env:
          IOMETE_API_TOKEN: ${{ secrets.IOMETE_API_TOKEN }}
      - name: Show the reviewer who gains and loses what
        run: sh -e impact.sh --format markdown >>"$GITHUB_STEP_SUMMARY"
        env:
          IOMETE_API_TOKEN: ${{ secrets.IOMETE_API_TOKEN }}
      - name: Show the plan below it
        if: ${{ !cancelled() && steps.plan.outcome == 'success' }}
        run: sed 's/^/    /' plan.txt >>"$GITHUB_STEP_SUMMARY"
      - name: Fail if anyone gains access, until the pull request has the label grants-access
        if: github.event_name == 'pull_request' && !contains(github.event.pull_request.labels.*.name, 'grants-access')
        run: sh -e impact.sh --fail-on gain
        env:
          IOMETE_API_TOKEN: ${{ secrets.IOMETE_API_TOKEN }}
      - uses: actions/upload-artifact@v6
        with: { name: tfplan, path: tfplan, retention-days: 7 }

  apply:
    if: github.event_name == 'push'
    needs: plan
    runs-on: self-hosted
    environment: iomete # its required reviewers approve the plan
    steps:
      - uses: actions/checkout@v7
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - uses: actions/download-artifact@v7
        with: { name: tfplan }
      - run: sh -e apply.sh
        env:
          IOMETE_API_TOKEN: ${{ secrets.IOMETE_API_TOKEN }}

  drift:
    if: github.event_name == 'schedule'
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v7
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - run: sh -e drift.sh
        env:
          IOMETE_API_TOKEN: ${{ secrets.IOMETE_API_TOKEN }}
