package datapolicy

import (
	"archive/zip"
	"cmp"
	_ "embed"
	"fmt"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// zoneArchive is the IANA time zone database, as Go ships it. The package time would prefer this
// machine's files to its own copy, and they differ: they have names such as "localtime" too.
//
//go:generate cp $GOROOT/lib/time/zoneinfo.zip .
//go:embed zoneinfo.zip
var zoneArchive string

var zoneFiles = sync.OnceValues(func() (*zip.Reader, error) {
	return zip.NewReader(strings.NewReader(zoneArchive), int64(len(zoneArchive)))
})

// fixedOffset is the form, such as GMT+02:00, that the server's Java takes beside the names.
var fixedOffset = regexp.MustCompile(`^GMT([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?$`)

// Zone returns the time zone of that name, alike on every machine. If there is none, it returns
// false and UTC, which is what the server takes such a name for.
func Zone(name string) (*time.Location, bool) {
	if parts := fixedOffset.FindStringSubmatch(name); parts != nil {
		hours, _ := strconv.Atoi(parts[1] + parts[2])
		minutes, _ := strconv.Atoi(parts[1] + "0" + parts[3])
		return time.FixedZone(name, (hours*60+minutes)*60), true
	}
	files, err := zoneFiles()
	if err != nil {
		return time.UTC, false
	}
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return time.UTC, false
	}
	zone, err := time.LoadLocationFromTZData(name, data)
	if err != nil {
		return time.UTC, false
	}
	return zone, true
}

// javaZones are abbreviations that the server's Java takes for zones, some of them surprising. A
// configuration may not use them, but a policy that was made elsewhere may.
//
//nolint:misspell // These are not words.
var javaZones = map[string]string{
	"ACT": "Australia/Darwin", "AET": "Australia/Sydney", "AGT": "America/Argentina/Buenos_Aires", "ART": "Africa/Cairo", "AST": "America/Anchorage",
	"BET": "America/Sao_Paulo", "BST": "Asia/Dhaka", "CAT": "Africa/Harare", "CNT": "America/St_Johns", "CST": "America/Chicago",
	"CTT": "Asia/Shanghai", "EAT": "Africa/Addis_Ababa", "ECT": "Europe/Paris", "IET": "America/Indiana/Indianapolis", "IST": "Asia/Kolkata",
	"JST": "Asia/Tokyo", "MIT": "Pacific/Apia", "NET": "Asia/Yerevan", "NST": "Pacific/Auckland", "PLT": "Asia/Karachi",
	"PNT": "America/Phoenix", "PRT": "America/Puerto_Rico", "PST": "America/Los_Angeles", "SST": "Pacific/Guadalcanal", "VST": "Asia/Ho_Chi_Minh",
}

// period is a Validity as moments. A zero start or end is no limit.
type period struct{ start, end time.Time }

// period leaves out a time that it cannot parse, and returns an error for it.
func (v Validity) period() (p period, err error) {
	if v.Start == "" && v.End == "" {
		return p, nil
	}
	zone, _ := Zone(cmp.Or(javaZones[v.TimeZone], v.TimeZone))
	parse := func(value string) time.Time {
		parsed, parseErr := time.ParseInLocation(time.DateTime, value, zone)
		if value != "" && parseErr != nil {
			err = fmt.Errorf("%q is not a date and time", value)
		}
		return parsed
	}
	p.start, p.end = parse(v.Start), parse(v.End)
	return p, err
}

func (p period) includes(at time.Time) bool { return !p.startsAfter(at) && !p.endedBefore(at) }

func (p period) startsAfter(at time.Time) bool { return !p.start.IsZero() && p.start.After(at) }

func (p period) endedBefore(at time.Time) bool {
	return !p.end.IsZero() && p.end.Before(at.Truncate(time.Second))
}

// InForce reports whether the policy is enabled and the moment is within its validity, both ends included.
func (p Policy) InForce(at time.Time) bool {
	period, _ := p.Validity.period()
	return p.Enabled && period.includes(at)
}

func momentInWords(at time.Time) string {
	return at.Format(time.DateTime) + " " + at.Location().String()
}
