package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// ndndSettings leave its defaults, a cache of 1024 packets among them, but for the faces that are not needed.
const ndndSettings = `faces:
  udp: {enabled_unicast: false, enabled_multicast: false}
  tcp: {enabled: true, port_unicast: 6363}
  unix: {enabled: false}
  websocket: {enabled: false}
`

func ndndForwarder(program, dir string) (forwarder, error) {
	settings := filepath.Join(dir, "ndnd.yaml")
	return forwarder{
		name: "ndnd", command: []string{program, "fw", "run", settings}, registers: true,
		addresses: regexp.MustCompile(`Created .*TCP listener`), fixed: "tcp://127.0.0.1:6363",
	}, os.WriteFile(settings, []byte(ndndSettings), 0o600)
}

// onlyLoopback reports whether nothing outside can reach this process.
func onlyLoopback() bool {
	all, err := net.Interfaces()
	return err == nil && !slices.ContainsFunc(all, func(i net.Interface) bool { return i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 })
}

// isolated runs a section in a network namespace of its own that has just loopback, since ndnd listens on every address.
func (l *lab) isolated(section string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(l.ctx, "unshare", "--map-root-user", "--net", "sh", "-c", `ip link set lo up && exec "$@"`, "sh",
		self, "-repeats", strconv.Itoa(l.repeats), section)
	cmd.Stdout, cmd.Stderr, cmd.Cancel = os.Stdout, os.Stderr, func() error { return cmd.Process.Signal(os.Interrupt) }
	fmt.Println("ndnd listens on every address, so this runs again in a network namespace.")
	if err := cmd.Run(); err != nil {
		return errors.Join(err, errors.New("beside ndnd, this section needs Linux, unshare and ip"))
	}
	return nil
}
