// Command terraform-provider-iomete serves Terraform, or runs one of its own commands.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"terraform-provider-iomete/internal/command"
	"terraform-provider-iomete/internal/provider"
)

// version is set by the build.
var version = "dev"

func main() {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	debug := flags.Bool("debug", false, "")
	// Anything but -debug is for package command to run or refuse.
	if err := flags.Parse(os.Args[1:]); err != nil || flags.NArg() > 0 {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		code := command.Run(ctx, command.Env{Version: version, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, os.Args[1:])
		stop()
		os.Exit(code)
	}
	if err := provider.Serve(provider.New(version), *debug); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
