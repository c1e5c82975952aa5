#!/bin/sh
set -e
# Only here does dpkg tell an install after a remove from an upgrade: postinstall.sh gets the old version in both.
# The note is in /var/lib because a reboot may come between the two scripts.
if [ "$1" = install ]; then
  touch /var/lib/nfpd.installing
fi
