#!/bin/sh
set -e
systemd-sysusers /usr/lib/sysusers.d/nfpd.conf
# A file system without ACLs refuses only the ACL line, which the service can do without.
systemd-tmpfiles --create /usr/lib/tmpfiles.d/nfpd.conf || test -d /srv/nfpd/in

# An install enables and starts the service, unless it is masked. An upgrade keeps what the admin chose.
# rpm passes 1 for any install. dpkg passes no old version for the first; preinstall.sh notes the later ones.
enabled_now=false
if [ "$1" = 1 ] || { [ "$1" = configure ] && { [ -z "$2" ] || [ -e /var/lib/nfpd.installing ]; }; }; then
  case $(systemctl is-enabled nfpd.service) in
    masked*) ;;
    *)
      systemctl enable nfpd.service
      enabled_now=true
      ;;
  esac
fi
rm -f /var/lib/nfpd.installing

if [ -d /run/systemd/system ]; then
  systemctl daemon-reload
  if $enabled_now; then
    systemctl start nfpd.service
  else
    systemctl try-restart nfpd.service
  fi
fi
