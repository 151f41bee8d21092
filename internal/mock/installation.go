package mock

func (s *Server) modules(*call) reply {
	flags := map[string]bool{"jupyterContainers": true}
	if !s.opts.FlagOff {
		flags["domainLevelBundleAuthorization"] = true
	}
	if s.opts.IdentitySoftDelete {
		flags["identitySoftDelete"] = true
	}
	return ok(flags)
}

func (s *Server) featureFlags(*call) reply {
	return ok(map[string]bool{"resourceGroupRoles": s.opts.ResourceGroupRoles})
}

func whoAmI(c *call) reply {
	return ok(map[string]string{"id": "id-of-" + c.username, "username": c.username})
}

func (s *Server) myDomains(c *call) reply {
	type myBundle struct {
		BundleID string `json:"bundleId"`
		IsOwner  bool   `json:"isOwner"`
	}
	type myDomain struct {
		ID     string    `json:"id"`
		Bundle *myBundle `json:"bundle,omitempty"`
	}
	mine := convert(filter(s.domains.values(), c.belongs), func(d *domain) myDomain {
		if s.hidden(d.own) {
			return myDomain{ID: d.ID}
		}
		return myDomain{ID: d.ID, Bundle: &myBundle{BundleID: d.BundleID, IsOwner: c.is(d.own.Owner)}}
	})
	return ok(map[string][]myDomain{"domains": mine})
}
