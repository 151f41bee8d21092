package mock

// AddSample fills the server with placeholder users and groups; one domain, "analytics", that has a
// little of everything; and a namespace and a catalog for each of two more teams.
// Saved states hold the ids of its bundles, so whatever is new comes last.
func (s *Server) AddSample() {
	s.AddUser("marketing.lead", "marketing-leads-group")
	s.AddUser("analyst", "analysts-group")
	s.AddUser("engineer", "Data Engineers")
	s.AddUser("etl-bot")
	s.AddGroups("finance-leads-group", "auditors")

	engineers, analysts, bot := Group("Data Engineers"), Group("analysts-group"), User("etl-bot")
	own := s.AddDomain(Domain{ID: "analytics", Name: "Analytics", Description: "Shared reporting", Color: "#2F6FEB"}, engineers)
	for _, member := range []Actor{engineers, analysts, bot} {
		s.AddMember("analytics", member)
	}
	s.SetGrant(own, analysts, Permissions{"DOMAIN": {"EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"}})
	s.SetGrant(own, bot, Permissions{"DOMAIN": {"CREATE_SPARK_JOB", "LIST_SECRETS"}})

	jobs := s.AddBundle("analytics", "nightly-jobs", engineers)
	s.SetGrant(jobs, analysts, Permissions{"COMPUTE": {"CONSUME", "VIEW"}})
	// The vendor's migration job writes CONSUME here, a name that the catalog lacks.
	s.SetGrant(jobs, bot, Permissions{"SPARK_JOB": {"CONSUME", "RUN", "VIEW"}})

	s.SetGrant(s.AddNamespace("analytics", "analytics-compute", "default"), bot, Permissions{"NAMESPACE": {"USE"}})

	s.AddClusterNamespaces(DefaultPlane, "marketing-compute", "finance-compute")
	s.AddCatalogs("marketing", "finance")
	s.GrantCatalog("analytics", "analytics")
	s.addSamplePolicies()
}

func (s *Server) addSamplePolicies() {
	allOf := func(catalog string) []PolicyResource {
		return []PolicyResource{{Databases: []string{catalog + ".*"}, Tables: []string{"*"}, Columns: []string{"*"}}}
	}
	// IOMETE ships with a policy like this one.
	s.AddPolicy(Policy{
		Name: "default-access", Enabled: true, Resources: allOf(SparkCatalog),
		Allow: []PolicyItem{{Users: []string{"{USER}"}, Groups: []string{"public"}, Accesses: []string{"ALL"}}},
	})
	s.AddPolicy(Policy{
		Name: "analytics-data", Description: "Reporting tables", Enabled: true, Resources: allOf("analytics"),
		Allow: []PolicyItem{
			{Groups: []string{"analysts-group"}, Accesses: []string{"SELECT"}},
			{Users: []string{"etl-bot"}, Groups: []string{"Data Engineers"}, Accesses: []string{"ALL"}},
		},
	})

	s.AddTable(SparkCatalog+".hr", "staff", "name", "salary")
	const database, table = "analytics.sales", "customers"
	s.AddTable(database, table, "id", "name", "email", "region")
	s.AddPolicy(Policy{
		Kind: MaskPolicy, Name: "customer-emails", Enabled: true, Targets: []PolicyTarget{{Database: database, Table: table, Column: "email"}},
		Rules: []PolicyItem{{Groups: []string{"Data Engineers"}, Mask: "MASK_NONE"}, {Groups: []string{"public"}, Mask: "MASK_HASH"}},
	})
	s.AddPolicy(Policy{
		Kind: FilterPolicy, Name: "customers-by-region", Enabled: true, Targets: []PolicyTarget{{Database: database, Table: table}},
		Rules: []PolicyItem{{Groups: []string{"analysts-group"}, Filter: "region = 'EU'"}},
	})
}

// What Options.UnreadableEntries adds.
const (
	UnmigratedDomain    = "unmigrated"         // has no bundle
	RestrictedDomain    = "restricted"         // is private, so an admin may not read its bundles
	UnmigratedNamespace = "unmigrated-compute" // has no bundle
)

func (s *Server) addUnreadableDomains() {
	// These ids come from a range of their own, so that all others are the same under every answer.
	s.serial = 1 << 30
	owner := User("former.admin")
	s.AddDomain(Domain{ID: UnmigratedDomain, Unmigrated: true}, owner)
	s.AddDomain(Domain{ID: RestrictedDomain, Private: true}, owner)
	s.AddBundle(RestrictedDomain, "payroll", owner)
	s.serial = 0
}
