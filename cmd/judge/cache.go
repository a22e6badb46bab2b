package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"llmjudge/cmd/judge/internal/report"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
)

func (a *app) cacheCommand() *cobra.Command {
	var usedBy []string
	var dryRun bool
	prune := &cobra.Command{
		Use:   "prune DIR --used-by PATH...",
		Short: "Remove the cache entries that some records did not use",
		Long: `Remove the entries of the cache in DIR that the records under the paths did not use.
Name the reports of a whole run, with every shard. It refuses if the records are
incomplete or do not say what they used, and it removes nothing but cache entries.`,
		Example: `  judge cache prune .judge-cache --used-by reports/`,
		Args:    arguments(1, -1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(usedBy) == 0 {
				return usageError{errors.New("--used-by is missing; name the report folders of a whole run")}
			}
			used, err := a.usedKeys(append(usedBy, args[1:]...))
			if err != nil {
				return fmt.Errorf("nothing was removed: %w", err)
			}
			removed, kept, err := engine.Prune(args[0], used, dryRun)
			if err != nil {
				return err
			}
			verb := "removed"
			if dryRun {
				verb = "would remove"
			}
			return a.print(fmt.Sprintf("%s %d entries, and kept %d\n", verb, removed, kept))
		},
	}
	prune.Flags().StringArrayVar(&usedBy, "used-by", nil, "a report folder or a judge.jsonl; more `paths` may follow")
	prune.Flags().BoolVar(&dryRun, "dry-run", false, "count, and remove nothing")
	cmd := &cobra.Command{Use: "cache", Short: "Look after the cache of verdicts", Example: prune.Example, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() }}
	cmd.AddCommand(prune)
	return cmd
}

func (a *app) usedKeys(paths []string) (map[string]bool, error) {
	used := make(map[string]bool)
	var unclear error
	parts, whole := make(map[string][]string), make(map[string]bool)
	gaps, err := report.Read(paths, a.warn, func(e report.Entry) {
		if e.Part == "" {
			whole[e.Suite] = true
		} else if !slices.Contains(parts[e.Part], e.Suite) {
			parts[e.Part] = append(parts[e.Part], e.Suite)
		}
		switch {
		case e.Status == report.NotRun, unclear != nil:
		case e.CacheKey == nil:
			unclear = fmt.Errorf("the record of %q in %s is too old to say which entry it used; run the tests again", e.Title(), e.Source)
		case *e.CacheKey != "":
			used[*e.CacheKey] = true
		case e.Verdict == record.Error:
			unclear = fmt.Errorf("the records are incomplete: %q failed before it looked in the cache; mend it, and run the tests again", e.Title())
		}
	})
	switch {
	case err != nil:
		return nil, err
	case len(gaps) > 0:
		return nil, fmt.Errorf("the records are incomplete: %s", gaps[0])
	case unclear == nil && len(used) == 0:
		return nil, errors.New("no record used a cache; run the tests with it, and without the mock")
	}
	for _, part := range slices.Sorted(maps.Keys(parts)) {
		if i := slices.IndexFunc(parts[part], func(suite string) bool { return !whole[suite] }); i >= 0 && !hasEveryShard(parts, part) {
			return nil, fmt.Errorf("the records are incomplete: they are of only a part of %s (%s); name every shard, or run it whole", parts[part][i], part)
		}
	}
	return used, unclear
}

func hasEveryShard(parts map[string][]string, one string) bool {
	_, run, _ := strings.Cut(one, "/")
	spelled, _, _ := strings.Cut(run, " ")
	shards, err := strconv.Atoi(spelled)
	for i := range shards {
		if parts[fmt.Sprint(i+1, "/", run)] == nil {
			return false
		}
	}
	return err == nil
}
