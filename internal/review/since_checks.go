package review

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/printable"
)

// This file refuses an earlier review that answers another question, since every difference would pass for a change.

// String spells the filters as flags.
func (f filters) String() string {
	flags := convert(f.Domains, func(id string) string { return fmt.Sprintf("--domain %.100q", id) })
	if f.User != nil {
		flags = append(flags, fmt.Sprintf("--user %.100q", *f.User))
	}
	if f.Permission != nil {
		flags = append(flags, fmt.Sprintf("--permission %.100q", *f.Permission))
	}
	if len(flags) == 0 {
		return "no filter"
	}
	return strings.Join(flags, " ")
}

// checkFilters needs no request. Release 0.2.0 saved no filters, so there only the rows can tell.
func (r *Report) checkFilters() error {
	e, now := r.opts.Since, r.filters()
	if e == nil {
		return nil
	}
	if was := e.about.Filters; !e.isOfRelease020() &&
		(!slices.Equal(was.Domains, now.Domains) || orEmpty(was.User) != r.opts.User || orEmpty(was.Permission) != r.opts.Permission) {
		return fmt.Errorf("the earlier review has other filters: it was made with %s, and this one with %s. Give the same filters", was, now)
	}
	isOtherUser := func(name string) bool { return r.opts.User != "" && name != r.opts.User }
	isOtherPermission := func(name string) bool { return r.opts.Permission != "" && name != r.opts.Permission }
	isOutside := slices.ContainsFunc(e.usernames(), isOtherUser) || slices.ContainsFunc(e.permissionNames(), isOtherPermission)
	for _, b := range e.bundles {
		isOutside = isOutside || len(now.Domains) > 0 && !slices.Contains(now.Domains, b.domain)
	}
	if isOutside {
		return fmt.Errorf("the earlier review has other filters: it has rows that %s leaves out. Give the filters that it was made with", now)
	}
	return nil
}

// checkUserFilterOfRelease020 goes by the admins: a review of everyone lists at least the admin who made it.
func (r *Report) checkUserFilterOfRelease020(e *Earlier) error {
	if e.isOfRelease020() && r.opts.User == "" && len(e.usernames()) <= 1 && len(e.admins) == 0 && len(e.leftOut) == 0 && len(r.Admins) > 0 {
		return errors.New("the earlier review has other filters: it names no admin and at most one user, so it was made with --user. Give that filter too")
	}
	return nil
}

func (e *Earlier) usernames() []string {
	names := slices.AppendSeq(convert(e.admins, func(a Admin) string { return a.User }), maps.Keys(e.people))
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func (e *Earlier) permissionNames() []string {
	names := map[string]bool{}
	for _, b := range e.bundles {
		for _, permissions := range b.grants {
			for _, name := range slices.Concat(slices.Collect(maps.Values(permissions))...) {
				names[name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// checkInstallation goes by the bundles first, and then by the host.
func (r *Report) checkInstallation(e *Earlier, before inventory.Installation) error {
	refuse := func(format string, args ...any) error {
		return fmt.Errorf("the earlier review is of another installation: %s. Give a review of this one, or correct IOMETE_HOST", fmt.Sprintf(format, args...))
	}
	var traces []inventory.Trace
	for _, d := range before.Domains {
		for _, b := range d.Bundles {
			traces = append(traces, inventory.Trace{Bundle: b.ID})
		}
		if own := d.Own().ID; own != "" {
			traces = append(traces, inventory.Trace{Domain: d.ID, Bundle: own})
		}
	}
	sharesBundle, err := r.inst.Recognize(traces)
	switch isSameHost := strings.EqualFold(e.about.Host, r.host); {
	case err != nil:
		return refuse("%v", err)
	case isSameHost, sharesBundle && e.isOfRelease020():
	case sharesBundle:
		r.noteOnChanges("The earlier review was made at %s. It has the same bundles, so it is taken to be of this installation.", e.about.Host)
	case !e.isOfRelease020():
		return refuse("it was made at %.200s, and shares no bundle with %s", printable.Escape(e.about.Host), r.host)
	case len(e.bundles) > 0:
		return refuse("none of its bundles is here")
	default:
		r.noteOnChanges("The earlier review has no rows, so nothing shows that it is of this installation.")
	}
	return nil
}
