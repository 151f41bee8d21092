package export

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

type module struct {
	authoritative bool
	labels        labels
	files         []file
	report        Report
}

func render(inst installation, authoritative bool) *module {
	m := &module{authoritative: authoritative, labels: labels{}, report: Report{Domains: len(inst.domains)}}
	root := hclwrite.NewEmptyFile()
	terraform := appendBlock(root.Body(), "terraform", nil, field{"required_version", text(">= 1.5")})
	appendBlock(terraform, "required_providers", nil, field{"iomete", object(field{"source", text(DefaultSource)})})
	m.add("main.tf", "The provider reads "+rest.EnvHost+" and "+rest.EnvToken+". The import blocks can go after the first apply.", inst.notes, root)

	for _, d := range inst.domains {
		out := hclwrite.NewEmptyFile()
		f := domainFile{module: m, domain: d, body: out.Body(), label: m.labels.unique("iomete_domain", slug(d.id, "domain")), ref: text(d.id)}
		f.render()
		m.add(fileName(f.label), "The domain "+d.id+".", f.notes, out)
	}
	return m
}

func (m *module) add(name, title string, notes []string, out *hclwrite.File) {
	content := bytes.NewBufferString(comment(title))
	for _, note := range notes {
		content.WriteString(comment(note))
	}
	content.Write(out.Bytes())
	m.files, m.report.Notes = append(m.files, file{name, content.Bytes()}), append(m.report.Notes, notes...)
}

type domainFile struct {
	*module
	domain
	body  *hclwrite.Body
	label string
	ref   expression // the domain's id
}

// resource writes a resource with its import block, and returns its label.
func (f *domainFile) resource(resourceType, label, id string, fields ...field) string {
	appendBlock(f.body, "resource", []string{resourceType, label}, fields...)
	appendBlock(f.body, "import", nil, field{"to", reference(resourceType, label)}, field{"id", text(id)})
	f.report.Imports++
	return label
}

func (f *domainFile) labelled(resourceType, label, id string, fields ...field) string {
	return f.resource(resourceType, f.labels.unique(resourceType, label), id, fields...)
}

// lookUp spells out the domain's id. With a reference, any change to the domain would put off
// the look-up until the apply, and so replace every grant on the bundle.
func (f *domainFile) lookUp(label string, fields ...field) expression {
	label = f.labels.unique("data", label)
	appendBlock(f.body, "data", []string{"iomete_bundle", label}, append([]field{{"domain_id", text(f.id)}}, fields...)...)
	return reference("data", "iomete_bundle", label, "id")
}

// unwritable says why a configuration cannot hold one of the names: Terraform
// rewrites all text to Unicode's composed form, and the provider refuses blanks.
func unwritable(names ...string) error {
	for _, name := range names {
		if access.CheckName(name) != nil || !norm.NFC.IsNormalString(name) {
			return fmt.Errorf("a configuration cannot spell %+.100q", name)
		}
	}
	return nil
}

func (f *domainFile) render() {
	if d := f.details; d != nil {
		if err := unwritable(d.Owner.ID, norm.NFC.String(d.Name)); err != nil {
			f.leaveOut("the domain itself", err)
			f.details = nil
		} else {
			f.renderDomain(*d)
		}
	}
	for _, a := range f.members {
		if err := unwritable(a.ID); err != nil {
			f.leaveOut("a member", err)
			continue
		}
		f.labelled("iomete_domain_member", actorLabel(f.label, a), access.ScopedID(f.id, a), withActor(field{"domain_id", f.ref}, a)...)
	}
	for _, b := range f.bundles {
		if err := errors.Join(access.CheckBundleID(b.ID), unwritable(b.ID)); err != nil {
			f.leaveOut(fmt.Sprintf("the bundle %.100q and its grants", b.Name), errors.New("its id is not one that can be imported"))
			continue
		}
		label, ref := f.renderBundle(b)
		f.renderGrants(b, label, field{"bundle_id", ref})
	}
}

func (f *domainFile) renderDomain(d iomete.Domain) {
	fields := []field{{"id", text(d.ID)}, {"name", text(d.Name)}}
	fields = append(fields, ifSet("description", d.Description)...)
	fields = append(fields, ifSet("color_hex", d.Color)...)
	if d.IsPrivate() {
		fields = append(fields, field{"private", literal(cty.True)})
	}
	f.resource("iomete_domain", f.label, d.ID, append(fields, field{"owner", ownerObject(d.Owner)})...)
	f.ref = reference("iomete_domain", f.label, "id")
}

// renderBundle writes whatever names the bundle, and returns a label for its grants and the way to its id.
func (f *domainFile) renderBundle(b bundle) (label string, id expression) {
	label = f.label + "_" + slug(cmp.Or(b.namespace, b.Name), "bundle")
	switch {
	case b.Type == iomete.DomainBundle && f.details != nil:
		return f.label, reference("iomete_domain", f.label, "bundle_id")
	case b.Type == iomete.DomainBundle:
		return f.label, f.lookUp(f.label)
	case b.namespace != "" && !b.ambiguous && unwritable(b.namespace) == nil:
		return label, f.lookUp(label, field{"namespace", text(b.namespace)})
	case b.namespace == "":
		err := unwritable(b.Name, b.Owner.ID)
		if err == nil {
			fields := slices.Concat([]field{{"domain_id", f.ref}, {"name", text(b.Name)}}, ifSet("description", b.Description))
			label = f.labelled("iomete_bundle", label, b.ID, append(fields, field{"owner", ownerObject(b.Owner)})...)
			return label, reference("iomete_bundle", label, "id")
		}
		f.leaveOut("a bundle, though not its grants", err)
	}
	// No look-up can find it: the list of namespaces does not say on which data plane each is.
	label = f.labels.unique("local", label)
	appendBlock(f.body, "locals", nil, field{label + "_bundle_id", text(b.ID)})
	return label, reference("local", label+"_bundle_id")
}

func ifSet(name, value string) []field {
	if value == "" {
		return nil
	}
	return []field{{name, text(value)}}
}

func actorLabel(prefix string, a access.Actor) string {
	return prefix + "_" + slug(a.ID, strings.ToLower(string(a.Type)))
}

func withActor(scope field, a access.Actor) []field {
	return []field{scope, {"actor_type", text(string(a.Type))}, {"actor_id", text(a.ID)}}
}
