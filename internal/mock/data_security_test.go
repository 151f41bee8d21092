package mock_test

import (
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestEachKindOfPolicyHasItsOwnRoutesAndFields(t *testing.T) {
	const maskRules = `"dataMaskPolicyItems":[{"dataMaskType":"MASK_NONE","users":["ana"]},{"dataMaskCustomExpr":"f({col})","dataMaskType":"CUSTOM","groups":["g"]}]`
	const common = `"id":1,"isEnabled":true,"name":"a_b"`
	for kind, body := range map[mock.PolicyKind]string{
		mock.MaskPolicy:      `{` + maskRules + `,` + common + `,"resources":[{"column":"x","database":"c.d","table":"t"}]}`,
		mock.FilterPolicy:    `{` + common + `,"resources":[{"database":"c.d","table":"t"}],"rowFilterPolicyItems":[{"users":["ana"]},{"filterExpr":"a = 1","groups":["g"]}]}`,
		mock.TagMaskPolicy:   `{` + maskRules + `,` + common + `,"tags":["pii"]}`,
		mock.TagAccessPolicy: `{"allowPolicyItemViews":[{"accesses":["SELECT"],"users":["ana"]}],` + common + `,"tags":["pii"]}`,
	} {
		// Even this server keeps the order of masks and filters.
		w, path := newWire(t, mock.Options{PolicyEcho: mock.EchoReordered}), security+"/"+string(kind)+"/policy"
		tftest.Equal(t, "the reply to a body without isEnabled", w.send("POST "+path, strings.Replace(body, `"isEnabled":true,`, "", 1), 201).Text, body)
		tftest.Equal(t, "the list", w.get(path).Text, "["+body+"]")
		w.send("GET "+policies+"/1", "", 404)
		w.send("PUT "+path+"/1", strings.Replace(body, "true", "false", 1), 200)
		tftest.Equal(t, "enabled", w.PoliciesOf(kind)[0].Enabled, false)
		w.send("DELETE "+path+"/1", "", 204)
		w.send("POST "+path, policyBody, 201).Lacks("c.a")
	}
}

func TestAccessCheckNamesWhatDecides(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddSample()
	check := func(user string) tftest.Output {
		return w.get(security + "/users/" + user + "/access?catalog=analytics&database=sales&table=Customers")
	}
	check("analyst").Has(
		`{"action":"select","allowed":true,"policy":{"id":2,"name":"analytics-data","type":"ACCESS"},"principal":{"type":"GROUP","name":"analysts-group"}}`,
		`{"action":"insert","allowed":false,"policy":null,"principal":null}`, `{"column":"id","allowed":true,"mask":null}`,
		`{"column":"email","allowed":true,"mask":{"type":"MASK_HASH","policy":{"id":3,"name":"customer-emails","type":"MASK"}`,
		`"rowFilter":{"expression":"region = 'EU'","policy":{"id":4,"name":"customers-by-region","type":"ROW_FILTER"}`)
	check("engineer").Has(`"MASK_NONE"`, `"rowFilter":null`)
	w.send("GET "+security+"/users/nobody/access?catalog=c&database=d&table=t", "", 404)
	w.send("GET "+security+"/users/ana/access?catalog=c", "", 400)

	// The check knows what no route shows: sub-groups, the users of a role, and the columns of a tag.
	check("lead").Lacks(`"allowed":true`)
	w.AddSubGroup("analysts-group", "leads")
	check("lead").Has(`"select","allowed":true`)
	w.AddPolicy(mock.Policy{Kind: mock.TagAccessPolicy, Name: "t", Enabled: true, Tags: []string{"open"},
		Allow: []mock.PolicyItem{{Roles: []string{"guests"}, Accesses: []string{"SELECT"}}}})
	w.TagColumn("analytics.sales", "customers", "region", "open")
	check("ana").Lacks(`"allowed":true`)
	w.SetDataRole("guests", "ana")
	check("ana").Has(`"region","allowed":true`, `"name","allowed":false`)
}

func TestWhatAGroupOwnsReachesItsSubGroups(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddUser("ana", "juniors")
	w.as("ana").send("GET {b}", "", 403)
	w.AddSubGroup("leads", "deputies")
	w.AddSubGroup("deputies", "juniors")
	w.as("ana").get("{b}")
	w.get("/api/v1/users/ana/groups").Lacks("leads")
}
