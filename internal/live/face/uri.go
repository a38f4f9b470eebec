package face

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

const (
	defaultPort    = "6363"
	defaultWebPort = "9696"
	webSocket      = "ws"
)

var errListenOnly = errors.New("weir accepts WebSockets, but dials none; use tcp://, udp:// or unix://")

// URI says where a face leads or a listener listens, in the terms of package net.
type URI struct {
	Network string // tcp or udp, perhaps with 4 or 6; unix; or ws
	Address string
}

// ParseURI reads tcp://HOST:PORT, udp://HOST:PORT or unix:///PATH. The port is 6363 if left out.
func ParseURI(text string) (URI, error) {
	uri, err := ParseListener(text)
	if uri.Network == webSocket {
		return URI{}, errListenOnly
	}
	return uri, err
}

// ParseListener also reads ws://HOST:PORT, whose port is 9696 if left out.
func ParseListener(text string) (URI, error) {
	port := defaultPort
	network, address, _ := strings.Cut(text, "://")
	switch network {
	case "unix":
		if address == "" || address[0] == '@' {
			return URI{}, fmt.Errorf("the address %q has no path; write it like unix:///run/weir.sock", text)
		}
		return URI{network, address}, nil
	case webSocket:
		port = defaultWebPort
		fallthrough
	case "tcp", "tcp4", "tcp6", "udp", "udp4", "udp6":
		address = strings.TrimSuffix(address, "/")
		if !strings.Contains(address, ":") || strings.HasSuffix(address, "]") {
			address += ":" + port
		}
		host, port, err := net.SplitHostPort(address)
		if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || host == "" {
			return URI{}, fmt.Errorf("the address %q needs a host and a port up to 65535, like %s://127.0.0.1:6363", text, network)
		}
		return URI{network, address}, nil
	}
	return URI{}, fmt.Errorf("the address %q must start with tcp://, udp:// or unix://", text)
}

func (u URI) String() string { return u.Network + "://" + u.Address }

// Datagrams reports whether the transport is UDP.
func (u URI) Datagrams() bool { return strings.HasPrefix(u.Network, "udp") }

// Canonical is the URI as NFD writes it, with the version of IP after tcp or udp. It reports false if the host is a name.
func (u URI) Canonical() (string, bool) {
	address, err := netip.ParseAddrPort(u.Address)
	if err != nil {
		return u.String(), u.Network == "unix"
	}
	ip, network := address.Addr().Unmap(), strings.TrimRight(u.Network, "46")
	switch {
	case network == webSocket:
	case ip.Is4():
		network += "4"
	default:
		network += "6"
	}
	return network + "://" + netip.AddrPortFrom(ip, address.Port()).String(), true
}

func endsOf(conn net.Conn) [2]URI { return [2]URI{uriOf(conn.LocalAddr()), uriOf(conn.RemoteAddr())} }

func uriOf(address net.Addr) URI { return URI{address.Network(), address.String()} }

func onThisMachine(address net.Addr) bool {
	switch a := address.(type) {
	case *net.TCPAddr:
		return a.IP.IsLoopback()
	case *net.UDPAddr:
		return a.IP.IsLoopback()
	}
	return address.Network() == "unix"
}
