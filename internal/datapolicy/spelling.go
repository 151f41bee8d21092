package datapolicy

import "golang.org/x/text/unicode/norm"

// Terraform rewrites all text to Unicode's composed form. To the server, the other form may be another group, or other SQL.

// SpelledAs returns p with held's form of each text that the two share.
func (p Policy) SpelledAs(held Policy) Policy {
	forms := map[string]string{}
	held.withTexts(func(text string) string {
		if composed := norm.NFC.String(text); forms[composed] != composed { // of both forms, the composed one is meant
			forms[composed] = text
		}
		return text
	})
	return p.withTexts(func(text string) string {
		if form, isHeld := forms[text]; isHeld {
			return form
		}
		return text
	})
}

func (p Policy) composed() Policy     { return p.withTexts(norm.NFC.String).Normalized() }
func (r Resource) composed() Resource { return r.withTexts(norm.NFC.String) }
func (r Rule) composed() Rule         { return r.withTexts(norm.NFC.String) }

func (p Policy) withTexts(change func(string) string) Policy {
	p.Name, p.Description = change(p.Name), change(p.Description)
	p.Resources = mapped(p.Resources, func(r Resource) Resource { return r.withTexts(change) })
	for _, list := range p.RuleLists() {
		*list.Rules = mapped(*list.Rules, func(r Rule) Rule { return r.withTexts(change) })
	}
	return p
}

func (r Resource) withTexts(change func(string) string) Resource {
	r.Databases.Names, r.Tables.Names, r.Columns.Names = mapped(r.Databases.Names, change), mapped(r.Tables.Names, change), mapped(r.Columns.Names, change)
	return r
}

func (r Rule) withTexts(change func(string) string) Rule {
	r.Users, r.Groups, r.Roles = mapped(r.Users, change), mapped(r.Groups, change), mapped(r.Roles, change)
	r.Expression, r.Filter = change(r.Expression), change(r.Filter)
	return r
}

func mapped[T any](values []T, change func(T) T) (changed []T) {
	for _, value := range values {
		changed = append(changed, change(value))
	}
	return changed
}
