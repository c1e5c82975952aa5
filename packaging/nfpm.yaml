name: nfpd
arch: ${ARCH}
version: ${VERSION}
section: graphics
maintainer: The nfpd authors
license: MIT
description: |
  Nesting hot folder for cutting shops
  Nests DXF and SVG parts on sheets, and writes G-code and a preview PDF.
suggests: [samba]
contents:
  - {src: dist/stage/nfpd, dst: /usr/bin/nfpd, file_info: {mode: 0755}}
  - {src: dist/stage/nfpd.toml, dst: /etc/nfpd/nfpd.toml, type: config|noreplace, file_info: {mode: 0644}}
  - {src: systemd/nfpd.service, dst: /usr/lib/systemd/system/nfpd.service}
  - {src: systemd/nfpd.sysusers, dst: /usr/lib/sysusers.d/nfpd.conf}
  - {src: systemd/nfpd.tmpfiles, dst: /usr/lib/tmpfiles.d/nfpd.conf}
  - {src: dist/stage/THIRD-PARTY-NOTICES, dst: /usr/share/doc/nfpd/THIRD-PARTY-NOTICES, file_info: {mode: 0644}}
  - {src: LICENSE, dst: /usr/share/doc/nfpd/copyright}
  - {src: README.md, dst: /usr/share/doc/nfpd/README.md}
  - {src: docs, dst: /usr/share/doc/nfpd/docs, type: tree}
  - {src: examples, dst: /usr/share/nfpd/examples, type: tree}
depends: [systemd]
scripts:
  preinstall: packaging/preinstall.sh
  postinstall: packaging/postinstall.sh
  preremove: packaging/preremove.sh
  postremove: packaging/postremove.sh
