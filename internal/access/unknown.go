package access

// Unknown stands for a name that a plan leaves to the apply.
const Unknown = "(known after apply)"
