#!/usr/bin/env bash
# Runs "make testacc-live" with the mock command as the installation. Usage: prove-live.sh BINARY
source "$(dirname "$0")/sandbox.sh"

start_mock "$1"
export IOMETE_LIVE_USER=analyst IOMETE_LIVE_GROUP=auditors

step "Without the opt-in, nothing runs"
expect 2 "uses up" make -C "$repo" testacc-live

step "With it, the life-cycle tests run against $IOMETE_HOST"
IOMETE_LIVE_TEST=use-up-domain-ids expect 0 "Using the installation $IOMETE_HOST" make -C "$repo" testacc-live
