#!/bin/sh
# Lints and type-checks the page's scripts, and tests the page in headless Chromium and Firefox.
# Needs Node.js 20, npm, and both browsers on the PATH or named by CHROMIUM and FIREFOX.
set -eu
cd "$(dirname "$0")/.."
npm ci --prefix web --ignore-scripts --no-audit --no-fund
web/node_modules/.bin/eslint --config web/eslint.config.js --max-warnings 0 assets web/*.js
web/node_modules/.bin/prettier --print-width 100 --check assets/*.js assets/*.css web/*.js
web/node_modules/.bin/tsc --project web
cargo build --workspace --bin portflow --test report
cargo test --workspace --test report -- --ignored --nocapture
