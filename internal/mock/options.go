package mock

import "time"

// Options answers what the public evidence leaves open. The zero value gives the
// likeliest answer to each question. The numbers are those of the API assumptions guide.
type Options struct {
	PostBody        PostBody   // 1
	WrongBodyStatus int        // 1: 400 if zero; 500; or 204 with nothing stored
	DuplicateActor  bool       // 2: any row of the actor makes a POST a duplicate
	DuplicateStatus int        // 2: 409 if zero; 400; 500
	PutCreates      bool       // 3: PUT creates a missing row instead of answering 404
	EmptyPut        EmptyPut   // 4
	ActorRoute      ActorRoute // 5
	Paging          Paging     // 6
	PageCap         int        // 6: 20 if zero
	CatalogStrings  bool       // 7: names without descriptions
	CatalogItems    bool       // 7: under "items"
	MissingIs404    bool       // 8: a missing domain answers 404 instead of 400
	OwnerStays      bool       // 9: an update answers 200 and keeps the old owner
	DeleteConflicts int        // 10: how many 409s precede a domain's deletion
	NoDeleteStatus  int        // 10: 404 or 405, as before 4.0.2
	NewDomainDenies int        // 11: how many 403s a new domain answers
	FlagOff         bool       // 12

	// Each of these makes one of the smaller inferences wrong.
	ListsPermissions    bool // the member list has permission names, beside a working actor route
	NoBundleRoute       bool // GET /api/v1/bundles/{id} does not exist
	NoScopeAll          bool // scope=ALL is refused
	NoOpenAPI           bool
	NoPrivateDomains    bool // isPrivate is ignored, as before 4.0.3
	CreateIgnoresExtras bool // a new domain's description and colour are dropped
	RefusesUnknownActor bool
	MemberPostReplaces  bool // adding a domain member removes the others

	Latency time.Duration // added to every request
}

// PostBody is the body that POST .../permissions takes.
type PostBody int

// The answers to question 1.
const (
	MapBody PostBody = iota
	DocumentedBody
	BothBodies
)

// EmptyPut is what a PUT with no names does.
type EmptyPut int

// The answers to question 4.
const (
	EmptyDropsRow EmptyPut = iota
	EmptyKeepsRow
	EmptyRefused
)

// ActorRoute is when the route that reads one actor's grants answers 404.
type ActorRoute int

// The answers to question 5.
const (
	ActorAlwaysFound ActorRoute = iota
	ActorMissingIfDeleted
	ActorRouteAbsent // the member list then carries the permissions
)

// Paging is how lists are cut into pages.
type Paging int

// The answers to question 6.
const (
	PagedWithTotal Paging = iota
	PagedWithoutTotal
	PagingIgnored
)
