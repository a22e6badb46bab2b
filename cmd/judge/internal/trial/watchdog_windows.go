package trial

// startWatchdog starts none, since Windows itself ends the programs of a job whose owner has died.
func startWatchdog(_, _ string) (*watchdog, error) { return nil, nil }

func watch(string) {}
