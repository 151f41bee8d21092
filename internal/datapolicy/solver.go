package datapolicy

// The limits of work, in steps of some tens of nanoseconds. Comparing patterns can take exponential
// time, so each person gets at most WorkLimit steps, out of a pool that each person adds a little to.
const (
	WorkLimit     = 5_000_000
	workPool      = 20 * WorkLimit
	workPerPerson = WorkLimit / 100
)

// tooMuchWork is the doubt of an answer that was given up.
const tooMuchWork = "the policies have too many overlapping patterns or roles to be compared exactly"

// solver does the work whose cost has no natural bound. Once it is exhausted its results mean nothing,
// so whoever starts a person checks that before using any.
type solver struct {
	left, pool int
	conditions
	knownSamples map[string][]string
}

func newSolver() *solver {
	return &solver{left: WorkLimit, pool: workPool - WorkLimit, knownSamples: map[string][]string{}}
}

// startPerson renews the allowance of work, and forgets all conditions.
func (s *solver) startPerson() {
	s.pool += max(s.left, 0) + workPerPerson
	s.left = min(s.pool, WorkLimit)
	s.pool -= s.left
	s.conditions = conditions{}
}

// spend reports whether the work may go on.
func (s *solver) spend(steps int) bool {
	s.left -= steps
	return !s.exhausted()
}

func (s *solver) exhausted() bool { return s.left < 0 }
