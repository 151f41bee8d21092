package command

import (
	"context"
	"flag"
	"fmt"

	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/rest"
)

func defineDoctor(*flag.FlagSet) action {
	return func(ctx context.Context, env Env) error {
		config, err := rest.FromEnvironment(env.Version)
		if err != nil {
			return err
		}
		say(env.Stdout, "%s %s", binary, env.Version)
		counts := map[doctor.Status]int{}
		doctor.Run(ctx, config, func(c doctor.Check) {
			counts[c.Status]++
			say(env.Stdout, "%s", c)
		})
		say(env.Stdout, "\n%d passed, %d failed, %d with a warning, %d could not be checked.",
			counts[doctor.Passed], counts[doctor.Failed], counts[doctor.Warning], counts[doctor.Unchecked])
		if counts[doctor.Failed] > 0 {
			return fmt.Errorf("%d of the checks failed", counts[doctor.Failed])
		}
		return nil
	}
}
