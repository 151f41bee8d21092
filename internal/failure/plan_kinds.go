package failure

// The kinds of error and warning that a plan finds in a configuration.
const (
	InvalidValue      Kind = "Invalid value"
	InvalidImportID   Kind = "Invalid import id"
	UnknownSettings   Kind = "Provider settings not known yet"
	Protected         Kind = "Domain is protected from deletion"
	PrivacyFixed      Kind = "Privacy cannot be changed"
	Duplicate         Kind = "Two blocks manage one object"
	UnknownPermission Kind = "Unknown permission"
	NamesUnchecked    Kind = "Permission names not checked"
	UnknownActor      Kind = "No such user or group"
	ShutOut           Kind = "Owner does not include you"
	TwoSpellings      Kind = "One user listed twice"
	PolicyTooLarge    Kind = "Policy too large"
	Unspellable       Kind = "Name cannot be spelled"
)
