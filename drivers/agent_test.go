package drivers

import (
	"strings"
	"testing"
)

func TestSecretsOfAnAgent(t *testing.T) {
	const pem = "-----BEGIN KEY-----\nQx7Lm2Vb9Qx7Lm2Vb9aaaa\nQx7Lm2Vb9Qx7Lm2Vb9bbbb\n-----END KEY-----"
	for _, tc := range []struct{ variable, command, printed, want string }{
		{variable: "OPENAI_API_KEY_PROD=abcd1234", want: "***"},
		{variable: "db-pass2=hunterxx", want: "***"},
		{variable: "AWS_SECRET_ACCESS_KEY=/8fK2mQ0aLx/Zk81", want: "***"},
		{variable: "S3_KEY=reports/summary.csv", want: "***"},
		{variable: "NPMTOKEN=abcdef0123456789", want: "***"},
		{variable: "HEX_KEY=1234e567", want: "***"},
		{variable: "OPENAI_API_KEY=sk-1", want: "***"},
		{variable: "APP_KEY=" + pem, printed: "+Qx7Lm2Vb9Qx7Lm2Vb9bbbb", want: "+***"},
		{variable: "AUTH=Bearer Zk81mQ0aLx99", printed: "bad Zk81mQ0aLx99", want: "bad ***"},

		{variable: "MY_KEY=seven77", want: "seven77"},
		{variable: "MAX_TOKENS=100000000", want: "100000000"},
		{variable: "SSH_KEY=agent_test.go", want: "agent_test.go"},
		{variable: "KEYBOARD_LAYOUT=dvorak-programmer", want: "dvorak-programmer"},
		{variable: "GIT_AUTHOR_NAME=a long name of 20 letters", want: "a long name of 20 letters"},
		{variable: "JUDGE_API_KEY_ENV=MY_JUDGE", want: "MY_JUDGE"},
		{variable: "E2E_JUDGE_KEY_HEADER=x-api-key", want: "x-api-key"},

		{variable: "DATABASE_URL=postgres://app:s3cr%2Ft99@db/a@b", want: "postgres://***@db/a@b"},
		{variable: "DATABASE_URL=postgres://app:s3cr%2Ft99@db", printed: "bad s3cr/t99", want: "bad ***"},
		{variable: "DATABASE_URL=postgres://postgres:postgres@db", want: "postgres://***@db"},
		{variable: "CACHE=redis://:pa/ss#w0rd@db:6379", printed: "bad pa/ss#w0rd", want: "bad ***"},
		{variable: "REPO=https://ghp_0123456789abcdef@host/a", want: "https://***@host/a"},
		{variable: "DB=jdbc:mysql://db/a?user=app&password=s3cret99", want: "jdbc:mysql://db/a?user=app&password=***"},
		{variable: "REGISTRY=http://localhost:4873/@scope", want: "http://localhost:4873/@scope"},
		{variable: "REPO=ssh://git@host/a", want: "ssh://git@host/a"},

		{command: "agent|--api-key=abcd1234", printed: "abcd1234", want: "***"},
		{command: "agent|--api-key|abcd1234", printed: "abcd1234", want: "***"},
		{command: "agent|https://u:s3cret99@host/?a=b", printed: "s3cret99", want: "***"},
		{command: "agent|-H|Authorization: Bearer Zk81mQ0aLx99", printed: "Zk81mQ0aLx99", want: "***"},
		{command: "agent|--no-auth|--verbose|token|something", printed: "--verbose something", want: "--verbose something"},
	} {
		host := &Host{Environ: []string{tc.variable}, Secrets: new(Secrets)}
		host.AgentEnviron(nil, strings.Split(tc.command, "|"))
		if tc.printed == "" {
			_, tc.printed, _ = strings.Cut(tc.variable, "=")
		}
		if got := host.Secrets.Mask(tc.printed); got != tc.want {
			t.Errorf("%s%s: got %q, want %q", tc.variable, tc.command, got, tc.want)
		}
	}
}
