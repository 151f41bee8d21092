package access

// Change sorts the asset types on which two permission sets differ by the kind
// of write that each needs. The fields are in the order that grants before it revokes.
type Change struct {
	Added    Permissions // asset types that were not held at all
	Widened  Permissions // names are only added
	Swapped  Permissions // names are added and removed
	Narrowed Permissions // names are only removed, and some stay
	Dropped  Permissions // nothing stays; the values are what is lost
}

// Diff returns the change that turns have into want. Except in Dropped, the
// values are the full wanted lists.
func Diff(have, want Permissions) Change {
	c := Change{Permissions{}, Permissions{}, Permissions{}, Permissions{}, Permissions{}}
	gained, lost := want.Minus(have), have.Minus(want)
	for asset, names := range have.Union(want) {
		gains, loses := len(gained[asset]) > 0, len(lost[asset]) > 0
		switch {
		case len(have[asset]) == 0:
			c.Added[asset] = names
		case len(want[asset]) == 0:
			c.Dropped[asset] = names
		case gains && loses:
			c.Swapped[asset] = want[asset]
		case gains:
			c.Widened[asset] = want[asset]
		case loses:
			c.Narrowed[asset] = want[asset]
		}
	}
	return c
}
