package doctor

import (
	"context"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// The routes whose replies hold answers.
const (
	bundleRoute         = "GET /api/v1/bundles/{bundle}"
	bundleMembersRoute  = "GET /api/v1/bundles/{bundle}/members"
	grantRoute          = "GET /api/v1/bundles/{bundle}/actor/{actor}/actorType/{type}"
	permissionListRoute = "GET /api/v1/bundles/assetTypes/{asset}/permissions"
)

const (
	// unusedBundleID is a well-formed UUID that no generator makes.
	unusedBundleID = "00000000-0000-4000-8000-00000000d0c7"
	// farPage is past the end of any list that the client would read.
	farPage = 10_000
)

// askByReading makes the reads that only the open questions need.
func (d *doctor) askByReading(ctx context.Context) {
	if reply := d.client.Probe().Domain(ctx, unusedName()); isRefusal(reply) {
		d.settle(missingDomain, strconv.Itoa(reply.Status))
	}
	for _, domainID := range sample(d.domains) {
		if d.answers[scopeAll] == "" {
			d.settle(scopeAll, d.askScopeAll(ctx, domainID))
		}
	}
	for _, b := range sample(d.bundles) {
		if d.askAboutMembers(ctx, b.ID) {
			break
		}
	}
	// No read finds an archived bundle. One that never existed is the nearest thing.
	if answer := d.askMissingBundle(ctx, unusedBundleID); answer != "" {
		d.settle(archivedBundle, answer+" for an unused id")
	}
}

func (d *doctor) askMissingBundle(ctx context.Context, id string) string {
	var reply rest.Observation
	switch {
	case len(d.traffic.successes(bundleRoute)) > 0:
		reply = d.client.Probe().Bundle(ctx, id)
	case len(d.traffic.successes(bundleMembersRoute)) > 0:
		reply = d.client.Probe().BundleMembers(ctx, id, 0)
	}
	if worked(reply) {
		return "200"
	}
	return refusal(reply)
}

// askScopeAll can tell a working ALL from one that means OWNED only where the domain has a bundle of another owner.
func (d *doctor) askScopeAll(ctx context.Context, domainID string) string {
	probe := d.client.Probe()
	owned, err := probe.BundlesInScope(ctx, domainID, "OWNED")
	if err != nil {
		return ""
	}
	var all []iomete.Bundle
	replies, err := d.traffic.during(func() (err error) {
		all, err = probe.BundlesInScope(ctx, domainID, "ALL")
		return err
	})
	if err != nil && len(replies) > 0 {
		return refusal(replies[0])
	}
	isAnothers := func(b iomete.Bundle) bool { return !slices.Contains(owned, b) }
	if slices.ContainsFunc(all, isAnothers) {
		return "works"
	}
	if inDomain, _ := probe.BundlesInScope(ctx, domainID, "DOMAIN"); err == nil && slices.ContainsFunc(inDomain, isAnothers) {
		return "is taken as OWNED"
	}
	return ""
}

// askAboutMembers asks what a bundle with members can show, and reports whether this is one.
func (d *doctor) askAboutMembers(ctx context.Context, bundleID string) bool {
	probe := d.client.Probe()
	first := probe.BundleMembers(ctx, bundleID, 0)
	page := parse(first.Body)
	if !worked(first) || len(page.entries()) == 0 {
		return false
	}
	for _, field := range []string{"type", "actorType"} {
		if page.entries()[0].has(field) {
			d.settle(memberType, "in "+field)
		}
	}

	far := probe.BundleMembers(ctx, bundleID, farPage)
	switch {
	case worked(far) && len(parse(far.Body).entries()) > 0:
		d.settle(paging, "the parameters are ignored")
		d.settle(pastTheEnd, "repeats the list")
	case worked(far):
		d.settle(paging, pagingOf(page))
		d.settle(pastTheEnd, "empty")
	case isRefusal(far):
		d.settle(paging, pagingOf(page))
		d.settle(pastTheEnd, refusal(far))
	}

	d.settle(actorRoute, d.askActorRoute(ctx, bundleID))
	return true
}

func pagingOf(page value) string {
	for _, key := range page.keys() {
		if strings.HasPrefix(key, "total") && page.field(key).kind() == "number" {
			return "with a total"
		}
	}
	return "without a total"
}

func (d *doctor) askActorRoute(ctx context.Context, bundleID string) string {
	me := d.client.Probe().Grant(ctx, bundleID, access.NewActor(access.User, d.username))
	nobody := d.client.Probe().Grant(ctx, bundleID, access.NewActor(access.User, unusedName()))
	switch {
	case worked(nobody):
		return "never answers 404"
	case nobody.Status == http.StatusNotFound && worked(me):
		return "404 for a missing user"
	case isRouteMissing(me) && len(d.traffic.successes(grantRoute)) > 0:
		return "404 for a user with no grant"
	case isRouteMissing(me):
		return "absent"
	}
	return ""
}

// answerFromTraffic settles the questions that the replies to the checks answer in passing.
func (d *doctor) answerFromTraffic() {
	for _, o := range d.traffic.successes(bundleRoute) {
		if bundle := parse(o.Body); bundle.has("bundleId") {
			d.settle(bundleEnvelope, "bare")
		} else if bundle.field("item").has("bundleId") {
			d.settle(bundleEnvelope, "under item")
		}
	}
	for _, o := range d.traffic.successes(permissionListRoute) {
		d.answerFromPermissionList(parse(o.Body))
	}
	var spellings []string
	for _, o := range slices.Concat(d.traffic.successes(grantRoute), d.traffic.successes(bundleMembersRoute)) {
		parse(o.Body).walk(func(v value) {
			if asset := v.field("assetType").text(); asset != "" {
				spellings = append(spellings, asset)
			}
		})
	}
	d.settle(assetSpelling, spellingOf(spellings))
}

func spellingOf(assetTypes []string) string {
	switch all := strings.Join(assetTypes, ""); all {
	case "":
		return ""
	case strings.ToUpper(all):
		return "like SPARK_JOB"
	case strings.ToLower(all):
		return "like spark-job"
	}
	return "like Spark Job"
}

var permissionName = regexp.MustCompile(`^[A-Z][A-Z_]+$`)

func (d *doctor) answerFromPermissionList(reply value) {
	list, where := reply.elements(), "bare"
	for _, key := range []string{"items", "permissions", "actions"} {
		if len(list) == 0 {
			list, where = reply.field(key).elements(), "under "+key
		}
	}
	if len(list) == 0 {
		return
	}
	d.settle(permissionListEnvelope, where)
	if list[0].kind() == "string" {
		d.settle(permissionListEntries, "strings")
		return
	}
	for _, key := range []string{"name", "id", "value", "key", "code"} {
		if permissionName.MatchString(list[0].field(key).text()) {
			d.settle(permissionListEntries, "objects, named by "+key)
			return
		}
	}
	d.settle(permissionListEntries, "objects of another form")
}
