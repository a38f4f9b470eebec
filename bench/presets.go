package main

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/scheme"
)

// presets shows what each policy adds to the engine's own work.
func presets(l *lab) error {
	running := func(name string) subject { return l.counted(name, "abilene.yaml", "schemes=["+name+"]") }
	reference := running("lce-lru")
	table := newTable("preset", "packet hops", "ns per hop", "over "+reference.name+": median (range)")
	for _, preset := range scheme.Builtin().Presets {
		cost, s, _, err := l.pair(running(preset.Name), reference)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%d\t%.0f\t%v\n", preset.Name, s.hops, 1e9/s.speed(), cost)
	}
	return table.Flush()
}
