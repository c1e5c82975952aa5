#!/bin/sh
set -e
systemd-sysusers /usr/lib/sysusers.d/nfpd.conf
# A file system without ACLs refuses only the ACL line, which the service can do without.
systemd-tmpfiles --create /usr/lib/tmpfiles.d/nfpd.conf || test -d /srv/nfpd/in

if [ -d /run/systemd/system ]; then
  systemctl daemon-reload
  # On a first install, dpkg passes no old version and rpm passes 1.
  if [ "$1" = 1 ] || { [ "$1" = configure ] && [ -z "$2" ]; }; then
    systemctl enable --now nfpd.service
  else
    systemctl try-restart nfpd.service
  fi
fi
