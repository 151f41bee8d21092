package failure

// The kinds of error and warning about data policies.
const (
	InvalidPolicy Kind = "Invalid data policy"
	UnknownField  Kind = "A policy has a field that the provider does not know"
	NotRenamed    Kind = "A policy cannot be renamed"
	NoAccessCheck Kind = "The access check is not available"
	DataExposed   Kind = "A replacement exposes data"

	OpenToEveryone     Kind = "Data opened to everyone"
	RestrictsNobody    Kind = "A policy restricts nobody"
	OpensOtherCatalogs Kind = "A policy opens other catalogs"
	AccessNotCovered   Kind = "An access is neither allowed nor denied"
	MatchesNothing     Kind = "Part of a policy matches nothing"
	ZoneTakenForGMT    Kind = "Time zone taken for GMT"
	PoliciesTie        Kind = "Only one of two policies applies"
)
