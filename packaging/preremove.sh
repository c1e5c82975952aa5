#!/bin/sh
set -e
# Not on an upgrade. The jobs in /srv/nfpd, and the user who owns them, always stay.
if [ -d /run/systemd/system ] && { [ "$1" = remove ] || [ "$1" = 0 ]; }; then
  systemctl disable --now nfpd.service
fi
