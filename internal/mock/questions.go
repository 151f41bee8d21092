package mock

import "net/http"

// Question is something that the public evidence leaves open.
type Question struct {
	Number  int // as in the API assumptions guide
	Title   string
	Answers []Answer // the first is that of the zero Options
}

// Answer is one way in which an installation may behave.
type Answer struct {
	Name  string
	Apply func(*Options) // sets only the fields of its own question; the first answer sets none
}

// Options returns the options that differ from the default by this answer alone.
func (a Answer) Options() Options {
	var opts Options
	a.Apply(&opts)
	return opts
}

func question(number int, title, first string, others ...Answer) Question {
	return Question{Number: number, Title: title, Answers: append([]Answer{answer(first, func(*Options) {})}, others...)}
}

func answer(name string, apply func(*Options)) Answer { return Answer{Name: name, Apply: apply} }

// Questions lists every open question in order. One answer to each can be applied to the same Options.
var Questions = []Question{
	question(1, "POST body", "map only, the other gets 400",
		answer("map only, the other gets 500", func(o *Options) { o.WrongBodyStatus = http.StatusInternalServerError }),
		answer("map only, the other gets 204", func(o *Options) { o.WrongBodyStatus = http.StatusNoContent }),
		answer("documented only, the other gets 400", func(o *Options) { o.PostBody = DocumentedBody }),
		answer("documented only, the other gets 500", func(o *Options) { o.PostBody, o.WrongBodyStatus = DocumentedBody, http.StatusInternalServerError }),
		answer("documented only, the other gets 204", func(o *Options) { o.PostBody, o.WrongBodyStatus = DocumentedBody, http.StatusNoContent }),
		answer("both", func(o *Options) { o.PostBody = BothBodies })),
	question(2, "What a duplicate POST is", "the same row, 409",
		answer("the same row, 400", func(o *Options) { o.DuplicateStatus = http.StatusBadRequest }),
		answer("the same row, 500", func(o *Options) { o.DuplicateStatus = http.StatusInternalServerError }),
		answer("the same actor, 409", func(o *Options) { o.DuplicateActor = true }),
		answer("the same actor, 400", func(o *Options) { o.DuplicateActor, o.DuplicateStatus = true, http.StatusBadRequest }),
		answer("the same actor, 500", func(o *Options) { o.DuplicateActor, o.DuplicateStatus = true, http.StatusInternalServerError })),
	question(3, "PUT on an asset type that the actor lacks", "creates it",
		answer("404", func(o *Options) { o.PutNeedsRow = true })),
	question(4, "PUT with an empty list", "drops the row",
		answer("keeps an empty row", func(o *Options) { o.EmptyPut = EmptyKeepsRow }),
		answer("400", func(o *Options) { o.EmptyPut = EmptyRefused })),
	question(5, "The actor route answers 404", "never",
		answer("for a deleted user", func(o *Options) { o.ActorRoute = ActorMissingIfDeleted }),
		answer("always", func(o *Options) { o.ActorRoute = ActorRouteAbsent })),
	question(6, "Paging", "capped with a total",
		answer("without a total", func(o *Options) { o.Paging = PagedWithoutTotal }),
		answer("parameters ignored", func(o *Options) { o.Paging = PagingIgnored })),
	question(7, "Catalog body", "bare objects",
		answer("bare strings", func(o *Options) { o.PermissionStrings = true }),
		answer("objects under items", func(o *Options) { o.PermissionItems = true }),
		answer("strings under items", func(o *Options) { o.PermissionStrings, o.PermissionItems = true, true })),
	question(8, "Missing domain", "400",
		answer("404", func(o *Options) { o.MissingIs404 = true })),
	question(9, "An update with a new owner", "moves it",
		answer("keeps the old one", func(o *Options) { o.OwnerStays = true })),
	question(10, "Domain delete", "204",
		answer("409 for a while", func(o *Options) { o.DeleteConflicts = 2 }),
		answer("404", func(o *Options) { o.NoDeleteStatus = http.StatusNotFound }),
		answer("405", func(o *Options) { o.NoDeleteStatus = http.StatusMethodNotAllowed })),
	question(11, "New domain", "ready at once",
		answer("403 for a while", func(o *Options) { o.NewDomainDenies = 2 })),
	question(12, "Flag", "on",
		answer("off", func(o *Options) { o.FlagOff = true })),
	question(13, "What the grant PUT does", "replaces one asset type",
		answer("is refused", func(o *Options) { o.GrantPut = PutRefused }),
		answer("replaces all that the actor holds", func(o *Options) { o.GrantPut = PutReplacesActor })),
	question(14, "assetType in a read", "SPARK_JOB",
		answer("Spark Job", func(o *Options) { o.AssetSpelling = AssetTitleCase }),
		answer("spark-job", func(o *Options) { o.AssetSpelling = AssetKebabCase })),
	question(15, "More catalog bodies", "as in question 7",
		answer("under permissions", func(o *Options) { o.PermissionKey = "permissions" }),
		answer("under actions", func(o *Options) { o.PermissionKey = "actions" }),
		answer("entries of id and name", func(o *Options) { o.PermissionEntries = EntriesIDAndName }),
		answer("entries of value and label", func(o *Options) { o.PermissionEntries = EntriesValueAndLabel }),
		answer("entries with no machine name", func(o *Options) { o.PermissionEntries = EntriesLabelOnly })),
	question(16, "An archived bundle answers", "404 with an error",
		answer("a bare 404", func(o *Options) { o.Archived = ArchivedBare404 }),
		answer("400", func(o *Options) { o.Archived = ArchivedBadInput })),
	question(17, "scope=ALL", "works",
		answer("400", func(o *Options) { o.ScopeAll = ScopeAllBadInput }),
		answer("a bare 404", func(o *Options) { o.ScopeAll = ScopeAllBare404 }),
		answer("500", func(o *Options) { o.ScopeAll = ScopeAllServerError }),
		answer("is taken as OWNED", func(o *Options) { o.ScopeAll = ScopeAllIsOwned })),
	question(18, "A domain with no colour", "has none",
		answer("the server gives it one", func(o *Options) { o.ServerPicksColor = true })),
	question(19, "Update bodies", "only what can change",
		answer("the creation's fields are required", func(o *Options) { o.UpdatesNeedAllFields = true })),
	question(20, "A page past the end", "empty",
		answer("400", func(o *Options) { o.PastEndRefused = true })),
	question(21, "Envelopes", "a bare bundle, and actorType",
		answer("a bundle under item", func(o *Options) { o.BundleUnderItem = true }),
		answer("a member's type", func(o *Options) { o.ActorTypeIsType = true }),
		answer("a bundle under item, and a member's type", func(o *Options) { o.BundleUnderItem, o.ActorTypeIsType = true, true })),
	question(22, "A grant on a domain's bundle", "leaves membership alone",
		answer("makes the actor a member", func(o *Options) { o.GrantMakesMember = true })),
	question(23, "An entry of a list with no bundle, or a forbidden one", "none",
		answer("some", func(o *Options) { o.UnreadableEntries = true })),
	question(24, "The v3 namespace routes", "exist",
		answer("404", func(o *Options) { o.NoV3Status = http.StatusNotFound }),
		answer("HTML", func(o *Options) { o.NoV3Status = http.StatusOK })),
	question(25, "A domain's namespaces, for an admin who is no member", "all",
		answer("none", func(o *Options) { o.NamespacesNeedMembership = true })),
	question(26, "A row's dataPlane", "present",
		answer("absent", func(o *Options) { o.NoDataPlaneField = true })),
	question(27, "Assigning a namespace that does not exist", "400",
		answer("stored", func(o *Options) { o.StoresUnknownNamespace = true })),
	question(28, "The namespace's bundle", "at once",
		answer("late", func(o *Options) { o.NamespaceBundleLag = 2 })),
	question(29, "A duplicate catalog grant or group member", "409",
		answer("400", func(o *Options) { o.RepeatStatus = http.StatusBadRequest }),
		answer("500", func(o *Options) { o.RepeatStatus = http.StatusInternalServerError }),
		answer("success", func(o *Options) { o.RepeatStatus = http.StatusOK })),
	question(30, "Adding a group member", "appends",
		answer("replaces the others", func(o *Options) { o.GroupPostReplaces = true })),
	question(31, "A group's description in a read", "present",
		answer("absent", func(o *Options) { o.NoGroupDescription = true })),
	question(32, "Reading one data policy", "works",
		answer("404", func(o *Options) { o.NoPolicyGetStatus = http.StatusNotFound }),
		answer("405", func(o *Options) { o.NoPolicyGetStatus = http.StatusMethodNotAllowed })),
	question(33, "A second policy of one name", "stored",
		answer("refused", func(o *Options) { o.UniquePolicyNames = true })),
	question(34, "A policy read back", "as sent",
		answer("defaults filled in", func(o *Options) { o.PolicyEcho = EchoWithDefaults }),
		answer("null for empty", func(o *Options) { o.PolicyEcho = EchoNullForEmpty }),
		answer("lists reordered", func(o *Options) { o.PolicyEcho = EchoReordered })),
	question(35, "A new name in a policy's PUT", "stored",
		answer("ignored", func(o *Options) { o.PolicyRenameIgnored = true })),
	question(36, "A second policy on the same resources", "stored",
		answer("refused", func(o *Options) { o.UniquePolicyResources = true })),
	question(37, "The tag lists, and the access check", "exist",
		answer("404", func(o *Options) {
			o.NoTagPoliciesStatus, o.NoAccessCheckStatus = http.StatusNotFound, http.StatusNotFound
		}),
		answer("HTML", func(o *Options) { o.NoTagPoliciesStatus, o.NoAccessCheckStatus = http.StatusOK, http.StatusOK })),
	question(38, "A synced group's users", "direct members only",
		answer("inherited ones too", func(o *Options) { o.ListsInheritedMembers = true })),
	question(39, "Granting a catalog to a second domain", "appends",
		answer("replaces the others", func(o *Options) { o.CatalogPostReplaces = true })),
}
