package doctor

import (
	"crypto/rand"
	"encoding/hex"
)

// question is one of the open questions in the API assumptions guide.
type question struct {
	number     int
	topic      string
	needsWrite bool
}

var (
	postBody        = question{number: 1, topic: "POST body", needsWrite: true}
	duplicatePost   = question{number: 2, topic: "duplicate", needsWrite: true}
	putWithoutRow   = question{number: 3, topic: "PUT, new", needsWrite: true}
	emptyPut        = question{number: 4, topic: "PUT, empty", needsWrite: true}
	actorRoute      = question{number: 5, topic: "actor route"}
	paging          = question{number: 6, topic: "paging"}
	catalogEntries  = question{number: 7, topic: "catalog entries"}
	missingDomain   = question{number: 8, topic: "missing domain"}
	grantPut        = question{number: 13, topic: "grant PUT", needsWrite: true}
	assetSpelling   = question{number: 14, topic: "asset types in a read"}
	catalogEnvelope = question{number: 15, topic: "catalog list"}
	archivedBundle  = question{number: 16, topic: "archived bundle"}
	scopeAll        = question{number: 17, topic: "scope=ALL"}
	updateBody      = question{number: 19, topic: "update", needsWrite: true}
	pastTheEnd      = question{number: 20, topic: "page past the end"}
	bundleEnvelope  = question{number: 21, topic: "one bundle"}
	memberType      = question{number: 21, topic: "a bundle member's type"}
	namespacesV3    = question{number: 24, topic: "v3 namespace routes"}
	dataPlaneField  = question{number: 26, topic: "a namespace's dataPlane"}
	policyByID      = question{number: 32, topic: "policy by id"}

	questions = []question{
		postBody, duplicatePost, putWithoutRow, emptyPut, actorRoute, paging, catalogEntries, missingDomain, grantPut, assetSpelling,
		catalogEnvelope, archivedBundle, scopeAll, updateBody, pastTheEnd, bundleEnvelope, memberType, namespacesV3, dataPlaneField, policyByID,
	}
)

// settle notes an answer, in doctor's own words. An empty one means that the attempt showed nothing.
func (d *doctor) settle(q question, answer string) {
	if answer != "" {
		d.answers[q] = answer
	}
}

func (d *doctor) listAnswers(opts Options) (all []Answer) {
	for _, q := range questions {
		a := Answer{Question: q.number, Topic: q.topic, Answer: d.answers[q]}
		if a.Answer == "" {
			a.Unknown = "could not tell"
			if q.needsWrite && opts.WriteDomain == "" {
				a.Unknown = "not tried without --try-writes"
			}
		}
		all = append(all, a)
	}
	return all
}

// unusedName returns a name that nothing has, and that is valid for a domain, a bundle and a user.
func unusedName() string {
	var random [6]byte
	_, _ = rand.Read(random[:]) // it never fails
	return "terraform-doctor-" + hex.EncodeToString(random[:])
}
