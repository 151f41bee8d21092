package failure

// The kinds of error and warning that a plan finds in a configuration.
const (
	InvalidValue         Kind = "Invalid value"
	InvalidImportID      Kind = "Invalid import id"
	UnknownSettings      Kind = "Provider settings not known yet"
	Protected            Kind = "Domain is protected from deletion"
	PrivacyFixed         Kind = "Privacy cannot be changed"
	Duplicate            Kind = "Two blocks manage one object"
	UnknownPermission    Kind = "Unknown permission"
	NamesUnchecked       Kind = "Permission names not checked"
	UnknownActor         Kind = "No such user or group"
	ShutOut              Kind = "Owner does not include you"
	TwoSpellings         Kind = "One user listed twice"
	BundlePolicyTooLarge Kind = "Policy too large"
	Unspellable          Kind = "Name cannot be spelled"
	DestroysKept         Kind = "One block destroys what another keeps"
	UndoEachOther        Kind = "Two blocks would undo each other"
	WillLapse            Kind = "Access will lapse"
	OtherInstallation    Kind = "State of another installation"
	AddressChanged       Kind = "The host has changed"
	ControlCharacter     Kind = "Control character in a name"
	PaddedName           Kind = "Space at the end of a name"
	NotABundleID         Kind = "Not a bundle id"
	UnknownAssetType     Kind = "Unknown asset type"
	NoEffect             Kind = "Permissions without effect"
)
