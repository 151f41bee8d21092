// Package whocan answers who may do something to a database, a table or a column, and why.
package whocan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
)

// Options is the question.
type Options struct {
	Access string
	datapolicy.Object
	User   string    // empty for everyone whom the policies concern
	At     time.Time // zero for now
	Verify bool      // ask the installation's own check for each person
}

// Accesses are those that can be asked about: all but ALL.
var Accesses = slices.DeleteFunc(slices.Clone(datapolicy.Accesses), func(name string) bool { return name == datapolicy.AllAccesses })

// CheckAccess reports why a text is not one access. Case does not count.
func CheckAccess(name string) error {
	switch meant := access.NearMiss(name, Accesses); {
	case slices.Contains(Accesses, strings.ToUpper(name)):
		return nil
	case meant != "":
		return fmt.Errorf("%q is not an access. Did you mean %q?", name, meant)
	}
	return fmt.Errorf("%q is not an access that can be asked about. Name one of %s", name, strings.Join(Accesses, ", "))
}

// CheckDatabase reports why a text does not name one database.
func CheckDatabase(name string) error {
	if slices.Contains(strings.Split(name, "."), "") || !strings.Contains(name, ".") {
		return fmt.Errorf("%q is not of the form catalog.database", name)
	}
	return CheckName(name)
}

// CheckName reports why a text does not name one table or column.
func CheckName(name string) error {
	if datapolicy.HasWildcard(name) {
		return fmt.Errorf("%q has a wildcard, but the question is about one database, table or column", name)
	}
	for part := range strings.SplitSeq(name, ".") {
		// Such a name would match the wildcards of access policies, and miss every mask and filter.
		if strings.Trim(part, " `'\"") != part {
			return fmt.Errorf("%q has a space or a quote around a name. Write the name without it", name)
		}
	}
	return access.CheckName(name)
}

// ParseObject reads CATALOG.DATABASE or CATALOG.DATABASE.TABLE.
func ParseObject(text string) (datapolicy.Object, error) {
	parts := strings.Split(text, ".")
	if len(parts) < 2 || len(parts) > 3 || slices.Contains(parts, "") {
		return datapolicy.Object{}, fmt.Errorf("%q is not of the form CATALOG.DATABASE or CATALOG.DATABASE.TABLE. A column goes in --column", text)
	}
	return datapolicy.Object{Database: parts[0] + "." + parts[1], Table: strings.Join(parts[2:], "")}, nil
}

// Check reports why the options are no question.
func (o Options) Check() error {
	if err := errors.Join(CheckAccess(o.Access), CheckDatabase(o.Database)); err != nil {
		return err
	}
	for _, name := range []string{o.Table, o.Column} {
		if err := CheckName(name); name != "" && err != nil {
			return err
		}
	}
	switch {
	case o.Column != "" && o.Table == "":
		return errors.New("a column needs its table")
	case o.Verify && o.Table == "":
		return errors.New("the installation's check is about a table, so --verify needs one. For an access on a database, name any table in it")
	case o.Verify && !o.At.IsZero():
		return errors.New("the installation's check is about the present, so --verify cannot go with --at")
	}
	return nil
}

func (o Options) catalog() string {
	catalog, _, _ := strings.Cut(o.Database, ".")
	return catalog
}
