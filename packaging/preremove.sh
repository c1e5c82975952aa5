#!/bin/sh
set -e
# Not on an upgrade. The jobs in /srv/nfpd, and the user who owns them, always stay.
if [ -d /run/systemd/system ] && { [ "$1" = remove ] || [ "$1" = 0 ]; }; then
  systemctl stop nfpd.service
fi
# dpkg keeps the link that enables the service until a purge, as it keeps the settings. rpm has no purge.
if [ "$1" = 0 ]; then
  systemctl disable nfpd.service
fi
