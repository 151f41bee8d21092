package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// measure runs a command, and returns its time and the peak memory of the processes that run the binary watched.
func measure(cmd *exec.Cmd, watched string) (took time.Duration, peakMB int, err error) {
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	ctx, stop := context.WithCancel(context.Background())
	peak := make(chan int)
	go func() {
		most := 0
		for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
			most = max(most, highWaterMB(watched))
		}
		peak <- most
	}()
	started := time.Now()
	err = cmd.Run()
	took = time.Since(started)
	stop()
	if peakMB = <-peak; err != nil {
		err = fmt.Errorf("%s: %w\n%s", cmd, err, output.Bytes()[max(0, output.Len()-2000):])
	}
	return took, peakMB, err
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// highWaterMB is zero where there is no /proc.
func highWaterMB(binary string) (most int) {
	links, _ := filepath.Glob("/proc/[0-9]*/exe")
	for _, link := range links {
		if target, _ := os.Readlink(link); target != binary {
			continue
		}
		status, _ := os.ReadFile(filepath.Join(filepath.Dir(link), "status"))
		if match := highWater.FindSubmatch(status); match != nil {
			kB, _ := strconv.Atoi(string(match[1]))
			most = max(most, kB*1024/1e6)
		}
	}
	return most
}
