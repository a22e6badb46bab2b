package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"llmjudge/cmd/judge/internal/report"
)

func (a *app) reportCommand() *cobra.Command {
	formats := map[string]func([]report.Entry) string{
		"text": report.Text, "json": report.JSON, "junit": report.JUnit, "markdown": report.Markdown, "html": report.HTML, "grading": report.Grading,
	}
	names := slices.Sorted(maps.Keys(formats))
	var format, failOn string
	cmd := &cobra.Command{
		Use:   "report PATH...",
		Short: "Sum up the records of judgments",
		Long: `Sum up every judge.jsonl in or under the given paths: verdicts, reasons, causes,
calls and tokens, and how many assertions passed unjudged. With --fail-on, a gap in
the records fails too: a torn line, a path with none, or a run that did not finish.`,
		Example: `  judge report reports/ --fail-on uncertain
  judge report reports/ --format html > report.html`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			err := checkChoice("format", format, names...)
			if cmd.Flags().Changed("fail-on") {
				err = errors.Join(err, checkChoice("fail-on", failOn, "fail", "uncertain"))
			}
			if err != nil {
				return err
			}
			entries, gaps, err := report.Read(paths, a.warn)
			if err != nil {
				return err
			}
			if s := report.Summarize(entries); failOn != "" && s.Failed > 0 || failOn == "uncertain" && s.Unjudged > 0 {
				a.status = 1
			}
			if err := a.print(formats[format](entries)); err != nil || failOn == "" || len(gaps) == 0 {
				return err
			}
			return fmt.Errorf("the records are incomplete, so a failure may be missing from them (gaps: %d); the first is: %s", len(gaps), gaps[0])
		},
	}
	cmd.Flags().StringVar(&format, "format", "text", "text, json, junit, markdown, html or grading")
	cmd.Flags().StringVar(&failOn, "fail-on", "", `exit 1 if any assertion failed ("fail"), or also if any passed unjudged ("uncertain")`)
	offer(cmd, "format", names...)
	offer(cmd, "fail-on", "fail", "uncertain")
	return cmd
}
