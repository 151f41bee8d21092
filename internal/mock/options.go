package mock

import "time"

// Options answers what the public evidence leaves open. The zero value gives the
// likeliest answer to each question. The numbers are those of the API assumptions guide.
type Options struct {
	PostBody          PostBody   // 1
	WrongBodyStatus   int        // 1: 400 if zero; 500; or 204 with nothing stored
	DuplicateActor    bool       // 2: any row of the actor makes a POST a duplicate
	DuplicateStatus   int        // 2: 409 if zero; 400; 500
	PutNeedsRow       bool       // 3: PUT answers 404 instead of creating a missing row
	EmptyPut          EmptyPut   // 4
	ActorRoute        ActorRoute // 5
	Paging            Paging     // 6
	PageCap           int        // 6: 20 if zero
	PermissionStrings bool       // 7: names without descriptions
	PermissionItems   bool       // 7: under "items"
	MissingIs404      bool       // 8: a missing domain answers 404 instead of 400
	OwnerStays        bool       // 9: an update answers 200 and keeps the old owner
	DeleteConflicts   int        // 10: how many 409s precede a domain's deletion
	NoDeleteStatus    int        // 10: 404 or 405, as before 4.0.2
	NewDomainDenies   int        // 11: how many 403s a new domain answers
	FlagOff           bool       // 12

	GrantPut             GrantPut          // 13
	AssetSpelling        AssetSpelling     // 14
	PermissionKey        string            // 15: "permissions" or "actions"; overrides PermissionItems
	PermissionEntries    PermissionEntries // 15: overrides PermissionStrings
	Archived             Archived          // 16
	ScopeAll             ScopeAll          // 17
	ServerPicksColor     bool              // 18: a domain with no colour gets PickedColor
	UpdatesNeedAllFields bool              // 19: an update without the creation's fields is refused
	PastEndRefused       bool              // 20: a page past the end answers 400
	BundleUnderItem      bool              // 21
	ActorTypeIsType      bool              // 21: a bundle's member has "type" instead of "actorType"
	GrantMakesMember     bool              // 22
	UnreadableEntries    bool              // 23: adds UnmigratedDomain, RestrictedDomain and, to every domain, UnmigratedNamespace

	NoV3Status               int        // 24: 404; or 200, with the console's HTML
	NamespacesNeedMembership bool       // 25
	NoDataPlaneField         bool       // 26: rows of the default plane do not name it
	StoresUnknownNamespace   bool       // 27
	NamespaceBundleLag       int        // 28: how many lists lack a new assignment's bundle
	RepeatStatus             int        // 29: 409 if zero; 400; 500; or 200 for success
	GroupPostReplaces        bool       // 30
	NoGroupDescription       bool       // 31
	NoPolicyGetStatus        int        // 32: 404 or 405
	UniquePolicyNames        bool       // 33
	PolicyEcho               PolicyEcho // 34

	PolicyRenameIgnored   bool // 35
	UniquePolicyResources bool // 36: among the policies of one kind
	NoTagPoliciesStatus   int  // 37: 404; or 200, with the console's HTML
	NoAccessCheckStatus   int  // 37: the same
	ListsInheritedMembers bool // 38: also in a user's list of groups
	CatalogPostReplaces   bool // 39

	// Flags and versions.
	ResourceGroupRoles        bool
	IdentitySoftDelete        bool // creating a deleted user or group revives the old record
	NoFeatureFlags            bool // GET /api/v1/feature-flags/values does not exist
	DomainOwnerManagesNothing bool // as before 3.18, owning a domain gives no say over its resource bundles

	// Each of these makes one of the smaller inferences wrong.
	NarrowDomainScope       bool // scope=DOMAIN shows only the domain's own bundle
	AdminListsNoRole        bool // Admin keeps its powers, but its list of roles is empty
	AdminsManagePrivate     bool // an admin manages the bundles of a private domain too
	OnlyOwnerGrantsOnDomain bool // an admin may only read a domain's own bundle
	NamespaceBundleStays    bool // unassigning a namespace leaves its bundle behind
	IdleRevokeSucceeds      bool // revoking what is not granted answers 200 instead of 404
	ListsPermissions        bool // the member list has permission names, beside a working actor route
	NoBundleRoute           bool // GET /api/v1/bundles/{id} does not exist
	NoScopeAll              bool // short for ScopeAll: ScopeAllBadInput
	NoOpenAPI               bool
	NoPrivateDomains        bool // isPrivate is ignored, as before 4.0.3
	CreateIgnoresExtras     bool // a new domain's description and colour are dropped
	RefusesUnknownActor     bool
	MemberPostReplaces      bool // adding a domain member removes the others
	IgnoresInclusionTypes   bool // a policy's exclusions are stored as inclusions, as if their keys were misspelt
	PolicyListIsBrief       bool // the list of policies has only ids and names
	PolicyIDsPerKind        bool // each kind of policy counts its ids from 1

	Latency time.Duration // added to every request
	IDSeed  uint16        // installations with different seeds share no bundle id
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

// GrantPut is what PUT .../permissions does.
type GrantPut int

// The answers to question 13.
const (
	PutReplacesAssetType GrantPut = iota
	PutRefused
	PutReplacesActor
)

// AssetSpelling is how a read spells an asset type.
type AssetSpelling int

// The answers to question 14.
const (
	AssetUpperCase AssetSpelling = iota
	AssetTitleCase               // Spark Job
	AssetKebabCase               // spark-job
)

// PermissionEntries is the form of an entry in the permission list.
type PermissionEntries int

// The answers to question 15.
const (
	EntriesNameAndDescription PermissionEntries = iota
	EntriesIDAndName
	EntriesValueAndLabel
	EntriesLabelOnly // nothing holds the machine name
)

// Archived is how the routes of an archived or unknown bundle answer.
type Archived int

// The answers to question 16.
const (
	ArchivedNotFound Archived = iota
	ArchivedBare404
	ArchivedBadInput
)

// ScopeAll is what listing bundles with scope=ALL does.
type ScopeAll int

// The answers to question 17.
const (
	ScopeAllWorks ScopeAll = iota
	ScopeAllBadInput
	ScopeAllBare404
	ScopeAllServerError
	ScopeAllIsOwned
)

// PolicyEcho is how a data policy is read back.
type PolicyEcho int

// The answers to question 34.
const (
	EchoAsSent PolicyEcho = iota
	EchoWithDefaults
	EchoNullForEmpty
	EchoReordered
)
