#!/bin/sh
set -e
case $1 in
  # The unit is gone by now, so systemctl cannot be relied on to disable it.
  purge) rm -f /etc/systemd/system/multi-user.target.wants/nfpd.service ;;
  remove | abort-install | 0) ;;
  *) exit 0 ;; # an upgrade
esac
rm -f /var/lib/nfpd.installing
if [ -d /run/systemd/system ]; then
  systemctl daemon-reload
fi
