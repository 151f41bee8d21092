package export

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/folder"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/rest"
)

// module is the files that are being written.
type module struct {
	Options
	labels  labels
	notes   []string // those that concern no single domain
	parts   []*part
	domains int

	imports     bytes.Buffer
	importCount int
	granted     grantedNames
}

// part is one file of resources.
type part struct {
	*module
	stem, title string
	notes       []string
	blocks      []expression
}

func render(inst inventory.Installation, opts Options) *module {
	m := &module{Options: opts, domains: len(inst.Domains), notes: english.Each(inst.LeftOut), granted: grantedNames{}}
	m.labels = labels{state: opts.State, used: map[string]bool{}}
	if inst.HiddenNamespaces != nil {
		m.notes = append(m.notes, failure.Sentence(inst.HiddenNamespaces))
	}
	for _, d := range inst.Domains {
		f := domainFile{part: m.newPart(domainFileStem(d.ID), "The domain "+d.ID+"."), domain: d, domainID: text(d.ID)}
		f.notes = english.Each(d.LeftOut)
		f.render()
	}
	for _, of := range datapolicy.ManagedKinds {
		file := m.newPart(strings.ReplaceAll(of.String(), " ", "-")+"-policies", "The "+of.String()+" policies, which belong to no domain.")
		for _, p := range inst.PolicySet().OfKind(of) {
			file.renderDataPolicy(p)
		}
	}
	return m
}

func (m *module) newPart(stem, title string) *part {
	p := &part{module: m, stem: stem, title: title}
	m.parts = append(m.parts, p)
	return p
}

// resource writes a resource and its import block.
func (p *part) resource(of *kind.Type, label, id string, fields ...field) {
	p.blocks = append(p.blocks, block("resource", of.Name, label, fields...))
	fmt.Fprintf(&p.imports, "\nimport {\n  to = %s\n  id = %s\n}\n", reference(of.Name, label), text(id))
	p.importCount++
}

// unlessManaged writes a resource that no given state manages, and returns its label, or else "".
func (p *part) unlessManaged(of *kind.Type, id string, names []string, fields ...field) string {
	if p.State.Manages(of, id) {
		return ""
	}
	label := p.labels.of(of.Name, id, names...)
	p.resource(of, label, id, fields...)
	return label
}

// finish names the files. Beside an existing module, each name carries a digest
// of what is imported, so that it overwrites no file of an earlier export.
func (m *module) finish() ([]folder.File, Report) {
	report := Report{Domains: m.domains, Imports: m.importCount, Notes: m.notes}
	tag := ""
	if m.State != nil {
		tag = "." + digest(m.imports.String())[:digestLength]
	}
	formatted := make([][]byte, len(m.parts))
	var formatting sync.WaitGroup // it is most of the work that follows the last request
	for i, p := range m.parts {
		formatting.Go(func() { formatted[i] = format(p.blocks...) })
	}
	formatting.Wait()
	var files []folder.File
	for i, p := range m.parts {
		report.Notes = append(report.Notes, p.notes...)
		if len(p.blocks) > 0 || m.State == nil && len(p.notes) > 0 {
			files = append(files, newFile(p.stem+tag+".tf", p.title, p.notes, formatted[i]))
		}
	}
	var importNotes []string
	switch {
	case m.State == nil:
		title := "The provider reads " + rest.EnvHost + " and " + rest.EnvToken + "."
		files = append(files, newFile("main.tf", title, m.notes, m.terraformBlock(field{"required_version", text(">= 1.5")})))
	case m.importCount > 0:
		importNotes = m.notes
		// A second required_providers block is an error, except in an override file.
		if m.Source != "" || !m.State.UsesProviderInRoot() {
			report.OverrideFile = "provider" + tag + "_override.tf"
			title := "Delete this file if the module already requires the provider iomete, because it replaces that entry and its version."
			files = append(files, newFile(report.OverrideFile, title, nil, m.terraformBlock()))
		}
	}
	if m.importCount > 0 {
		report.ImportsFile = "imports" + tag + ".tf"
		title := "Delete this file after the first apply. While it stays, every plan fails once one of these objects is gone."
		files = append(files, newFile(report.ImportsFile, title, importNotes, m.imports.Bytes()))
	}
	return files, report
}

func (m *module) terraformBlock(fields ...field) []byte {
	source := record(field{"source", text(cmp.Or(m.Source, m.State.Source(), DefaultSource))})
	return format("\nterraform {\n" + arguments(fields...) + "required_providers " + record(field{"iomete", source}) + "\n}\n")
}

func newFile(name, title string, notes []string, blocks []byte) folder.File {
	content := []byte(comment(title))
	for _, note := range notes {
		content = append(content, comment(note)...)
	}
	return folder.File{Name: name, Write: func(w io.Writer) error {
		_, err := w.Write(append(content, blocks...))
		return err
	}}
}
