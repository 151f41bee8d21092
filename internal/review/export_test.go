package review

import "io"

// WriteFolderJSON writes review.json alone.
func (r *Report) WriteFolderJSON(w io.Writer) error { return r.writeJSON(w, r.opts.Now) }

// ComparedWith does what Options.Since does, without another reading.
func (r Report) ComparedWith(e *Earlier) (*Report, error) {
	r.opts.Since = e
	if err := r.checkFilters(); err != nil {
		return nil, err
	}
	return &r, r.compare(e)
}
