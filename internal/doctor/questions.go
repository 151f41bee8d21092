package doctor

import (
	"crypto/rand"
	"encoding/hex"
)

// question is one of the open questions in the API assumptions guide.
type question struct {
	number int
	topic  string
	method method
}

// method is what it takes to answer a question, worded as the reason why it has no answer.
type method string

const (
	byReading          method = "could not tell"
	byWriting          method = "not tried without --try-writes"
	byWritingElsewhere method = "not tried, since it takes a write outside the scratch bundle"
	byNoRequest        method = "could not tell, since no route shows a sub-group"
)

var questions []question

func ask(number int, topic string, how method) question {
	q := question{number: number, topic: topic, method: how}
	questions = append(questions, q)
	return q
}

var (
	postBody               = ask(1, "POST body", byWriting)
	duplicatePost          = ask(2, "duplicate", byWriting)
	putWithoutRow          = ask(3, "PUT, new", byWriting)
	emptyPut               = ask(4, "PUT, empty", byWriting)
	actorRoute             = ask(5, "actor route", byReading)
	paging                 = ask(6, "paging", byReading)
	permissionListEntries  = ask(7, "permission list's entries", byReading)
	missingDomain          = ask(8, "missing domain", byReading)
	grantPut               = ask(13, "grant PUT", byWriting)
	assetSpelling          = ask(14, "asset types in a read", byReading)
	permissionListEnvelope = ask(15, "permission list", byReading)
	archivedBundle         = ask(16, "archived bundle", byReading)
	scopeAll               = ask(17, "scope=ALL", byReading)
	updateBody             = ask(19, "update", byWriting)
	pastTheEnd             = ask(20, "page past the end", byReading)
	bundleEnvelope         = ask(21, "one bundle", byReading)
	memberType             = ask(21, "a bundle member's type", byReading)
	namespacesV3           = ask(24, "v3 namespace routes", byReading)
	dataPlaneField         = ask(26, "a namespace's dataPlane", byReading)
	policyByID             = ask(32, "policy by id", byReading)
	_                      = ask(35, "a policy's new name", byWritingElsewhere)
	sameResources          = ask(36, "two policies on the same data", byWritingElsewhere)
	tagLists               = ask(37, "tag policy lists", byReading)
	accessCheck            = ask(37, "access check", byReading)
	_                      = ask(38, "a synced group's users", byNoRequest)
	_                      = ask(39, "a catalog's second domain", byWritingElsewhere)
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
		switch {
		case a.Answer != "":
		case q.method == byWriting && opts.WriteDomain != "":
			a.Unknown = string(byReading)
		default:
			a.Unknown = string(q.method)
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
