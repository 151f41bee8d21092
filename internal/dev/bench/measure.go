package main

import (
	"bytes"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const latency = 20 * time.Millisecond

// installation is a running mock, and the variables that point to it.
type installation struct {
	*mock.Server
	env   []string
	close func()
}

func serve() installation {
	m := mock.New(mock.Options{Latency: latency, PageCap: 100})
	server := httptest.NewServer(m)
	return installation{Server: m, env: []string{rest.EnvHost + "=" + server.URL, rest.EnvToken + "=" + mock.Token(mock.Admin)}, close: server.Close}
}

// sample runs a command. Its memory is that of the processes that run the binary watched.
// Standard output is dropped, unless the command has a place for it.
func (i installation) sample(work string, cmd *exec.Cmd, watched string) (sample, error) {
	i.ForgetRequests()
	var problems bytes.Buffer
	cmd.Stderr = &problems
	stopWatching, started := watchMemory(watched), time.Now()
	err := cmd.Run()
	s := sample{work: work, took: time.Since(started)}
	if s.peakMB = stopWatching(); err != nil {
		return s, fmt.Errorf("%s: %w\n%s", cmd, err, problems.Bytes()[max(0, problems.Len()-2000):])
	}
	s.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	s.requests, s.writes = len(i.Requests()), len(i.Writes())
	return s, nil
}

// watchMemory follows the processes that run a binary, until stop returns the peak of the largest.
func watchMemory(binary string) (stop func() (peakMB int)) {
	peak := make(chan int)
	go func() {
		for most := 0; ; {
			select {
			case <-time.After(50 * time.Millisecond):
				most = max(most, highWaterMB(binary))
			case peak <- most:
				return
			}
		}
	}()
	return func() int { return <-peak }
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
