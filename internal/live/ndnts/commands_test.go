package ndnts

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func (s *site) entries() int {
	entries, err := os.ReadDir(s.dir)
	check(s.t, err)
	return len(entries)
}

func TestGetFetchesFromServeAndThenFromTheCache(t *testing.T) {
	t.Parallel()
	s := newSite(t, "tcp", 3_000_000)
	server := s.weir("serve", "pub", "--freshness", "1 ms")
	server.await("msg=serving")
	s.weir("get", "/pub/f").ends(0, "Not verified: who published it")
	s.hasCopy("f")
	s.weir("get", "/pub/f").ends(2, "f already exists")
	s.weir("get", "/pub/f", "--force", "--sha256", fmt.Sprintf("%x", sha256.Sum256(s.content))).ends(0, "has the given digest")
	s.weir("get", "/pub/f", "-o", "wrong", "--sha256", strings.Repeat("0", 64)).ends(1, "not the one given")
	s.weir("get", "/pub/missing").ends(1, "cannot find /pub/missing: there is no route")
	if s.entries() != 2 {
		t.Error("a failure left a file")
	}

	check(t, server.Process.Signal(syscall.SIGTERM))
	server.ends(0, "")
	s.weir("get", "/pub/f", "-o", "cached", "--congestion", "aimd", "--set", "p_max=0.1").ends(0, "may be a cached version")
	s.hasCopy("cached")
}

func TestAKeyProvesThePublisher(t *testing.T) {
	t.Parallel()
	s := newSite(t, "udp", 100_000)
	check(t, os.WriteFile(filepath.Join(s.dir, "key"), []byte("sixteen or more bytes\n"), 0o600))
	s.weir("serve", "pub", "--prefix", "/a/b", "--key", "key").await("msg=serving")
	s.weir("get", "/a/b/f", "--key", "key").ends(0, "signed with the given key")
	s.hasCopy("f")
	s.weir("get", "/a/b/f", "--force").ends(0, "not verified: 14 of the packets, whose signature is HMAC")
	check(t, os.WriteFile(filepath.Join(s.dir, "key"), []byte("sixteen other bytes\n"), 0o600))
	s.weir("get", "/a/b/f", "--force", "--key", "key").ends(1, "not signed with the given key")
}

func TestAnInterruptedGetLeavesNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t, "tcp", 0)
	get := s.weir("get", "/nobody/v=1", "--timeout", "60 s")
	if !eventually(func() bool { return s.entries() == 2 }) {
		t.Fatal("get made no file")
	}
	check(t, get.Process.Signal(os.Interrupt))
	if get.ends(1, "interrupted"); s.entries() != 1 {
		t.Error("a partial file is left")
	}
}

func TestBadInput(t *testing.T) {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir()}
	s.uri = "unix://" + filepath.Join(s.dir, "absent")
	for line, message := range map[string]string{
		"get a":                       "must start with /",
		"get /a/seg=1":                "without a segment",
		"get /a%2Fb":                  "give one with -o",
		"get /a -o no/dir":            "cannot create no/dir: no such file",
		"get /a --congestion cubic":   "not one of none, aimd",
		"get /a --congestion vip":     "cannot run in a consumer",
		"get /a --set w=1":            "it has q_max, q_min",
		"get /a --set q_min=9":        "q_min 9 above q_max 4",
		"get /a --timeout 3":          "--timeout",
		"get /a --sha256 00":          "64 hexadecimal digits",
		"serve absent":                "name a directory",
		"serve . --prefix a":          "--prefix",
		"serve . --key " + os.DevNull: "must have 16 to 4096 bytes",
	} {
		s.weir(strings.Fields(line)...).ends(2, message)
	}
	if s.weir("get", "/a").ends(1, "start one with 'weir node'"); s.entries() > 0 {
		t.Error("a failure left a file")
	}
}

func TestServeLeavesTheUpstreamsFilesInReachAndSIGHUPRereadsTheFile(t *testing.T) {
	t.Parallel()
	far, near := newSite(t, "tcp", 50_000), &site{t: t, dir: t.TempDir()}
	far.weir("serve", "pub").await("msg=serving")
	write := func(text string) {
		check(t, os.WriteFile(filepath.Join(near.dir, "node.yaml"), []byte("listen: tcp://127.0.0.1:0\n"+text), 0o600))
	}
	write("")
	near.content, near.node = far.content, start(t, near.dir, "weir", "node", "node.yaml")
	near.uri = near.node.await(`msg=listening address=(\S+)\s`)
	near.weir("serve", ".", "--prefix", "/pub").await("msg=serving")
	near.weir("get", "/pub/f").ends(1, "there is no route")

	write("neighbors: {name: far, address: '" + far.uri + "'}\nroutes: {prefix: /pub, via: far}")
	check(t, near.node.Process.Signal(syscall.SIGHUP))
	near.node.await(`"neighbour up"`)
	write("routes: {prefix: /pub, via: nobody}")
	check(t, near.node.Process.Signal(syscall.SIGHUP))
	near.node.await(`nothing has changed.*node.yaml.*nobody`)
	near.weir("get", "/pub/f").ends(0, "")
	near.hasCopy("f")
	near.weir("get", "/pub/node.yaml", "-o", "-").ends(0, "via: nobody")
}
