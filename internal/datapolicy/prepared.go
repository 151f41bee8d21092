package datapolicy

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/english"
)

// prepared is a policy with what is the same for every person worked out.
type prepared struct {
	*Policy
	key      string
	period   period
	doubt    string // why it may not count
	isUnread bool   // it stands for the policies of its kind that could not be read

	entries  []Resource
	outlines []outline
	pieces   [][]piece // of each entry, once they are needed
	data     string    // in words, once they are needed
}

var everything = Resource{}

// prepare returns the set's policies, and for each unread kind one that may say anything.
func (s Set) prepare() (all []*prepared) {
	for i := range s.Policies {
		all = append(all, prepare(&s.Policies[i]))
	}
	for _, kind := range s.Unread {
		all = append(all, unread(kind))
	}
	return all
}

func prepare(policy *Policy) *prepared {
	p := &prepared{Policy: policy, key: fmt.Sprint(policy.Kind, " ", cmp.Or(policy.ID, "named "+policy.Name)), doubt: policy.Doubt}
	var err error
	if p.period, err = policy.Validity.period(); err != nil {
		p.doubt = fmt.Sprintf("in the validity of the policy %s, %v", p.Name, err)
	}
	if len(p.UnknownLists) > 0 && p.Kind != TagAccessPolicy {
		p.doubt = cmp.Or(p.doubt, p.unknownFields(p.UnknownLists))
	}
	if p.isByTag() {
		p.cover(everything)
		return p
	}
	p.cover(p.Resources...)
	hasWildcard := func(r Resource) bool {
		return slices.ContainsFunc(slices.Concat(r.Databases.Names, r.Tables.Names), HasWildcard) ||
			p.Kind == MaskPolicy && slices.ContainsFunc(r.Columns.Names, HasWildcard)
	}
	hasEmptyList := func(r Resource) bool {
		return min(len(r.Databases.Names), len(r.Tables.Names), len(r.Columns.Names)) == 0
	}
	if p.Kind == AccessPolicy && slices.ContainsFunc(p.Resources, hasEmptyList) {
		p.doubt = cmp.Or(p.doubt, fmt.Sprintf("the policy %s has an empty list of databases, tables or columns, which may cover all or none", p.Name))
	}
	if p.Kind != AccessPolicy && slices.ContainsFunc(p.Resources, hasWildcard) {
		p.doubt = cmp.Or(p.doubt, fmt.Sprintf("the policy %s has a wildcard, which a %s policy is not meant to have", p.Name, p.Kind))
	}
	return p
}

func unread(kind Kind) *prepared {
	doubt := fmt.Sprintf("the %s policies could not be read", kind)
	anyone := Rule{Accesses: []string{AllAccesses}, Doubt: doubt}
	policy := &Policy{Kind: kind, Enabled: true, Priority: Override}
	if kind.decidesAccess() {
		policy.Allow, policy.Deny = []Rule{anyone}, []Rule{anyone}
	} else {
		policy.Rules = []Rule{{Mask: Unknowable, Doubt: doubt}, {Doubt: doubt}}
	}
	p := &prepared{Policy: policy, key: "unread " + kind.String(), isUnread: true, doubt: doubt}
	p.cover(everything)
	return p
}

func (p *prepared) cover(entries ...Resource) {
	p.entries, p.outlines, p.pieces = entries, make([]outline, len(entries)), make([][]piece, len(entries))
	for i, entry := range entries {
		p.outlines[i] = entry.outline()
	}
}

func (k Kind) decidesAccess() bool { return k == AccessPolicy || k == TagAccessPolicy }
func (k Kind) isByTag() bool       { return k == TagAccessPolicy || k == TagMaskPolicy }

func (p *prepared) isByTag() bool { return !p.isUnread && p.Kind.isByTag() }

// UnknownAccesses is among the UnknownFields of a rule whose accesses a plan leaves to the apply.
const UnknownAccesses = "accesses (known after apply)"

func (p *prepared) unknownFields(names []string) string {
	if slices.Contains(names, UnknownAccesses) {
		return "an access in a rule is known only after apply"
	}
	return fmt.Sprintf("the policy %s has %s, which this provider does not know", p.Name, english.Named("field", names))
}

// mayOverlap reports false only if the two policies share no table.
func (p *prepared) mayOverlap(other *prepared) bool {
	return slices.ContainsFunc(p.outlines, func(o outline) bool { return slices.ContainsFunc(other.outlines, o.mayOverlap) })
}

// mayNameAnyone reports whether a rule can apply to someone whom it names neither as a user nor by a group.
func (r Rule) mayNameAnyone() bool {
	return r.IsForEveryone() || len(r.Roles) > 0 || r.Doubt != "" || slices.Contains(r.Users, Owner)
}

// A placed claim is a claim on one piece of its policy's data.
type placed struct {
	*claim
	*piece
}

// claimsOn returns what access policies say of a person and an access, piece by piece.
func (s *solver) claimsOn(access string, policies []*prepared, person Person) (all []placed) {
	for _, p := range policies {
		if p.Kind.decidesAccess() {
			all = s.place(all, p, access, s.accessClaims(p, access, person))
		}
	}
	return all
}

// limitsOn returns the masks, or else the filters, that policies may give a person, piece by piece.
func (s *solver) limitsOn(masks bool, policies []*prepared, person Person) (all []placed) {
	for _, p := range policies {
		if !p.Kind.decidesAccess() && masks == (p.Kind != RowFilterPolicy) {
			all = s.place(all, p, Select, s.limitClaims(p, person))
		}
	}
	return all
}

func (s *solver) place(all []placed, p *prepared, access string, claims []*claim) []placed {
	for i, entry := range p.entries {
		if len(claims) == 0 || !entry.Reaches(access) {
			continue
		}
		if p.pieces[i] == nil {
			p.pieces[i] = s.pieces(entry)
		}
		for j := 0; j < len(p.pieces[i]) && s.spend(2*len(claims)); j++ {
			for _, c := range claims {
				all = append(all, placed{c, &p.pieces[i][j]})
			}
		}
	}
	return all
}

func boxesOf(lists ...[]placed) (all []box) {
	for _, list := range lists {
		for _, c := range list {
			all = append(append(all, c.box), c.holes...)
		}
	}
	return all
}

// claimsByCell returns the claims that cover each cell.
func (s *solver) claimsByCell(p *partition, claims []placed) [][]placed {
	byBox := make([][]placed, len(p.boxes))
	for _, c := range claims {
		if i, known := p.index[c.box]; known {
			byBox[i] = append(byBox[i], c)
		}
	}
	byCell := make([][]placed, len(p.cells))
	for i, cell := range p.cells {
		for _, b := range cell {
			for _, c := range byBox[b] {
				if s.spend(1+len(c.holes)) && (len(c.holes) == 0 || p.isIn(cell, c.piece)) {
					byCell[i] = append(byCell[i], c)
				}
			}
		}
	}
	return byCell
}

func claimsOf(list []placed, keep func(placed) bool) (claims []*claim) {
	for _, c := range list {
		if keep == nil || keep(c) {
			claims = append(claims, c.claim)
		}
	}
	return claims
}
