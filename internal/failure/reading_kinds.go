package failure

// The kinds of error and warning of iomete_access and the list resources. Each is given its remedy where it is made.
const (
	IncompleteReview Kind = "Access cannot be read in full"
	TooManyRows      Kind = "Too many rows"
	ListCut          Kind = "List cut at its limit"
)
