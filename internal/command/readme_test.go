package command_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestReadmeShowsRealOutput(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	shown := regexp.MustCompile("(?s)\\$ terraform-provider-iomete (review .*?)\n(.+?)```").FindStringSubmatch(string(readme))
	if shown == nil {
		t.Fatal("cannot find the output of review in the README:", err)
	}
	startMock(t)
	if stdout, _ := run(t, 0, strings.Fields(shown[1])...); !strings.HasPrefix(stdout.Text, shown[2]) {
		t.Errorf("the README shows\n%s\nbut the command prints\n%s", shown[2], stdout.Text)
	}
}
