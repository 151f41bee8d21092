package command

import (
	"os"
	"os/exec"
)

// signalRelay has nothing to do on Windows, where the console sends each event to every process attached to it.
type signalRelay struct{}

func newSignalRelay(*exec.Cmd) signalRelay { return signalRelay{} }
func (signalRelay) pass(os.Signal)         {}
func (signalRelay) close()                 {}
