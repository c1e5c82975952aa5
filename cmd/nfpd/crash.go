package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

// abortOnCrash makes a panic, a fatal error of the runtime or a watchdog's abort end the
// process by SIGABRT. Go would exit 2, which here means wrong usage and is never restarted.
func abortOnCrash() {
	debug.SetTraceback("crash")
	if os.Getenv("GOTRACEBACK") == "crash" {
		return // whoever sets this wants the core dump
	}
	// The stacks are printed anyway, and a dump at each restart could fill the disk.
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{}) // a possible dump is no reason not to start
}
