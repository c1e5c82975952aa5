// Package systemd tells the service manager how the daemon is doing. Outside
// systemd its calls do nothing. The folder also holds the unit and the files that go with it.
// Start at nfpd.service.
package systemd

import (
	"context"
	"strings"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
)

func notify(lines ...string) error {
	_, err := daemon.SdNotify(false, strings.Join(lines, "\n"))
	return err
}

// Ready says that the daemon has started, or has finished reloading.
func Ready() error { return notify(daemon.SdNotifyReady) }

// Reloading says that settings are being read again. [Ready] must follow.
func Reloading() error { return notify(daemon.SdNotifyReloading, daemon.SdNotifyMonotonicUsec()) }

// Stopping says that the daemon is on its way out.
func Stopping() error { return notify(daemon.SdNotifyStopping) }

// Watchdog pings the unit's watchdog, if it has one, for as long as alive says so and until ctx ends.
func Watchdog(ctx context.Context, alive func() bool) error {
	interval, err := daemon.SdWatchdogEnabled(false)
	if interval == 0 {
		return err
	}
	ticker := time.NewTicker(interval / 3)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return err
		case <-ticker.C:
			if alive() {
				err = notify(daemon.SdNotifyWatchdog) // one lost ping is no reason to stop
			}
		}
	}
}
