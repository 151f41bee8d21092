package iomete

import "time"

// expectWarmUp has 403s about a domain that this run created retried for a while.
func (c *Client) expectWarmUp(domainID string) {
	c.warming.Store(domainID, time.Now().Add(c.config.WarmUp))
}

// shareWarmUp extends a domain's warm-up, if it has one, to one of its bundles.
func (c *Client) shareWarmUp(domainID, bundleID string) {
	if until, ok := c.warming.Load(domainID); ok {
		c.warming.Store(bundleID, until)
	}
}

func (c *Client) warmingUp(id string) bool {
	value, _ := c.warming.Load(id)
	until, _ := value.(time.Time)
	return time.Now().Before(until)
}
