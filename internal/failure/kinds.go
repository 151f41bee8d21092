package failure

// Kind says what went wrong. It is worded as a diagnostic's summary, and is a
// heading in the troubleshooting guide.
type Kind string

// The kinds of error and warning.
const (
	BadSetting     Kind = "Invalid provider setting"
	Insecure       Kind = "Token sent without protection"
	CASkipped      Kind = "CA certificate skipped"
	Unreachable    Kind = "Cannot reach IOMETE"
	Certificate    Kind = "TLS handshake failed"
	Redirected     Kind = "The host redirects"
	Unauthorized   Kind = "Token refused"
	Forbidden      Kind = "Access denied"
	RateLimited    Kind = "Rate limit exceeded"
	ServerFailed   Kind = "IOMETE failed to answer"
	Refused        Kind = "IOMETE refused the request"
	Unexpected     Kind = "Unexpected response"
	TooLarge       Kind = "Response too large"
	IncompleteList Kind = "Incomplete list"
	PartialList    Kind = "Not every bundle is listed"
	LeftOut        Kind = "Some entries are left out"
	Interrupted    Kind = "Interrupted or timed out"
	FlagOff        Kind = "Domain authorization is off"
	NotFound       Kind = "Not found"
	Ambiguous      Kind = "Several matches"
	Exists         Kind = "Already exists"
	NotStored      Kind = "Change not stored"
	Conflict       Kind = "Changed by someone else"
	Unconfirmed    Kind = "Change not confirmed"
	Hidden         Kind = "Permissions cannot be read"
	Lapse          Kind = "Access lapsed briefly"
	OwnerUnmoved   Kind = "Owner not changed"
	NotDeleted     Kind = "Domain not deleted"
	NotArchived    Kind = "Bundle not archived"
	MembersLost    Kind = "Other members disappeared"

	NoDataPlanes     Kind = "Data planes are not supported"
	NamespacesHidden Kind = "Namespaces cannot be listed"
	GroupFixed       Kind = "A group cannot be changed"
	GroupNotEmpty    Kind = "The group has members"
	GroupSynced      Kind = "The group comes from a directory"
)

// CheckHost is the remedy where something other than IOMETE seems to answer.
const CheckHost = "Check that host is the address of the IOMETE console, and that no proxy or login page answers in its place."

const whoMayManage = "Domains and their members need the admin role DOMAIN_MANAGER. A bundle and its grants need its owner, a member of its " +
	"owning group, an admin (except in a private domain) or, from IOMETE 3.18, the owner of its domain. Creating a bundle needs " +
	"CREATE_RESOURCE_BUNDLE on the domain. The installation's own admin may list no role and still be let in."

// JoinTheDomain is the remedy where IOMETE hides a domain's namespaces from the caller.
const JoinTheDomain = "Make the token's user a member of the domain, or its owner, and run again."

var remedies = map[Kind]string{
	NoDataPlanes:     "Leave data_plane out, or upgrade IOMETE.",
	NamespacesHidden: JoinTheDomain,
	UnknownField: "To keep the fields, make this change in the console, and then edit the configuration to match. To do without them, " +
		"first add the new rules beside the old one and apply, and then remove the old one and apply again.",
	NotRenamed: "Put the old name back. Or replace the policy with no lapse: give its block lifecycle { create_before_destroy = true }, " +
		"run \"terraform taint\" on it, and apply. The new policy has only what the configuration says, so a condition set in the console is lost.",

	Unreachable:    "Check host, the network and the proxy variables. If the server is slow, raise request_timeout.",
	Certificate:    "For a private CA, set ca_cert_file or IOMETE_CA_CERT_FILE. For mutual TLS, set client_cert_pem and client_key_pem, or IOMETE_CLIENT_CERT_FILE and IOMETE_CLIENT_KEY_FILE.",
	CASkipped:      "The other certificates are trusted. To end this warning, remove or replace what cannot be read.",
	Unauthorized:   "Check that token or IOMETE_API_TOKEN holds an access token of this installation that has not expired.",
	Forbidden:      whoMayManage,
	RateLimited:    "Set requests_per_second, lower max_concurrent_requests, or raise max_retries.",
	ServerFailed:   "Try again. If it persists, look at the logs of IOMETE and its gateway.",
	Refused:        "If the server's reason names a value, change the argument that holds it. If not, \"terraform-provider-iomete doctor\" checks whether this installation fits the provider.",
	Unexpected:     CheckHost + " \"terraform-provider-iomete doctor\" checks each read.",
	TooLarge:       CheckHost,
	IncompleteList: "Try again: the list may have changed while it was read.",
	PartialList:    "Import the others by their ids, or use their owners' tokens.",
	LeftOut:        "The rest is complete. What has no bundle needs the vendor's migration job, and a private domain needs its owner's token.",
	Interrupted:    "Run again to finish.",
	FlagOff:        "It needs IOMETE 3.16 or later. Have an administrator turn the flag on, after migrating the legacy roles.",
	NotStored:      "Apply again. If it persists, run \"terraform-provider-iomete doctor\".",
	Conflict:       "Plan again to see the difference, then apply.",
	Unconfirmed:    "Plan again once the server answers: the refresh finds what it holds.",
	Hidden:         "IOMETE keeps a deleted user's grants without showing them. Remove the actor from the configuration to revoke them.",
	OwnerUnmoved:   "Transfer the ownership in the IOMETE console, then apply again.",
}
