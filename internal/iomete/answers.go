package iomete

// Question is the number of an open question in the API assumptions guide.
type Question int

// The questions whose answers change how the client writes or reads.
const (
	PostBodyQuestion   Question = 1
	ActorRouteQuestion Question = 5
	GrantPutQuestion   Question = 13
	ScopeAllQuestion   Question = 17
)

// Answer is what an installation was seen to do.
type Answer string

// The answers that the client can learn.
const (
	TakesMapBody        Answer = "takes the map body"
	TakesDocumentedBody Answer = "takes the documented body"

	NoActorRoute Answer = "has no route for one actor"

	PutReplacesOneType Answer = "replaces one asset type"
	PutReplacesAll     Answer = "replaces all that the actor holds"
	// PutAccepted is all that a PUT shows while the actor holds no other asset type.
	PutAccepted Answer = "is accepted"
	// PutRefused means that a PUT got 400, and that none has worked.
	PutRefused Answer = "is refused"

	ScopeAllAccepted Answer = "is accepted"
	ScopeAllRefused  Answer = "is refused"
)

// Answer returns what this run has learnt about a question, or "" if nothing.
func (c *Client) Answer(q Question) Answer {
	value, _ := c.answers.Load(q)
	answer, _ := value.(Answer)
	return answer
}

func (c *Client) learn(q Question, answer Answer) { c.answers.Store(q, answer) }
