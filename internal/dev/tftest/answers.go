package tftest

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// areas group the open questions that bear on the same requests, where one answer can hide another.
// A question that is not listed is an area of its own.
var areas = [][]int{
	{1, 2, 3, 4, 13, 22},       // writing grants
	{5, 6, 14, 20, 21},         // reading grants
	{7, 15},                    // the permission list
	{8, 9, 10, 11, 12, 18, 23}, // domains
	{16, 17, 19},               // bundles
	{24, 25, 26, 27, 28},       // namespaces
	{29, 30, 31, 38, 39},       // groups and catalogs
	{32, 33, 34, 35, 36, 37},   // data policies
}

// AnswerSets returns a few installations, named by their answers, that between them give each answer but the default.
// Each answer is the only one in its area that differs from the default. Those that are not wanted are left out.
func AnswerSets(questions []mock.Question, wanted func(mock.Options) bool) map[string]mock.Options {
	type set struct {
		names []string
		opts  mock.Options
	}
	var sets []set
	given := map[int]int{} // by an area's first question, how many of its answers have a set
	for _, q := range questions {
		area := q.Number
		if i := slices.IndexFunc(areas, func(numbers []int) bool { return slices.Contains(numbers, q.Number) }); i >= 0 {
			area = areas[i][0]
		}
		for _, a := range q.Answers[1:] {
			if !wanted(a.Options()) {
				continue
			}
			if given[area] == len(sets) {
				sets = append(sets, set{})
			}
			s := &sets[given[area]]
			s.names = append(s.names, fmt.Sprint(q.Number, " ", a.Name))
			a.Apply(&s.opts)
			given[area]++
		}
	}
	byName := map[string]mock.Options{}
	for _, s := range sets {
		byName[strings.Join(s.names, "; ")] = s.opts
	}
	return byName
}
