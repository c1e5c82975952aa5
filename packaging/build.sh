#!/usr/bin/env bash
# Builds .deb and .rpm packages for amd64 and arm64 into dist/. Needs only Go.
# usage: packaging/build.sh [VERSION]
set -euo pipefail
cd "$(dirname "$0")/.."

VERSION=${1:-$(go run ./cmd/nfpd --version | cut -d' ' -f2)}
export VERSION CGO_ENABLED=0
stage=dist/stage
mkdir -p "$stage"
go run ./cmd/nfpd config >"$stage/nfpd.toml"

# notice NAME DIR prints every licence file of a module.
notice() {
  local files
  files=$(find "$2" -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -ipath '*/licenses/ftl*' -o -ipath '*/gofont/ttfs/README' \) \
    ! -name '*.go' ! -path '*/testdata/*' | sort)
  if [ -z "$files" ]; then
    if grep -qF "${1%@*} has no licence file" packaging/notices-head.txt; then return; fi
    echo "no licence found for $1" >&2
    exit 1
  fi
  while read -r file; do
    printf '\n======== %s: %s\n\n' "$1" "${file#"$2"/}"
    cat "$file"
  done <<<"$files"
}

{
  cat packaging/notices-head.txt
  notice "Go $(go env GOVERSION)" "$(go env GOROOT)/LICENSE"
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/nfpd | sort -u |
    while read -r module dir; do notice "$module" "$dir"; done
} >"$stage/THIRD-PARTY-NOTICES"

for ARCH in amd64 arm64; do
  export ARCH
  GOOS=linux GOARCH=$ARCH go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o "$stage/nfpd" ./cmd/nfpd
  for format in deb rpm; do
    go run github.com/goreleaser/nfpm/v2/cmd/nfpm@v2.48.0 package --config packaging/nfpm.yaml --packager $format --target dist/
  done
done
rm -r "$stage"
