package ndnts

import "testing"

func TestNDNtsFetchesThroughTheNodeAndThenFromItsCache(t *testing.T) {
	t.Parallel()
	s := newSite(t, "tcp", 3_000_000)
	producer := s.ndnts("serve", "/js/f", "pub/f")
	s.awaitPrefix("/js/f")
	s.ndnts("fetch", "/js/f", "first").ends(0, "")
	s.hasCopy("first")

	check(t, producer.Process.Kill())
	producer.ends(-1, "")
	s.ndnts("fetch", "/js/f", "second").ends(0, "")
	s.hasCopy("second")
}

func TestNDNtsFetchesFromServe(t *testing.T) {
	for network, discovery := range map[string]string{"unix": "fetch", "udp": "rdr"} {
		t.Run(network, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, network, 500_000)
			s.weir("serve", "pub").await("msg=serving")
			s.ndnts(discovery, "/pub/f", "copy").ends(0, "")
			s.hasCopy("copy")
		})
	}
}

func TestGetFetchesFromNDNts(t *testing.T) {
	for network, way := range map[string]string{"udp": "serve", "tcp": "stream"} {
		t.Run(network, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, network, 500_000)
			s.ndnts(way, "/js/f", "pub/f")
			s.awaitPrefix("/js/f")
			s.weir("get", "/js/f").ends(0, "every packet matches its digest")
			s.hasCopy("f")
		})
	}
}

func TestNDNtsManagesANode(t *testing.T) {
	t.Parallel()
	s, far := newSite(t, "unix", 0), newSite(t, "tcp", 20_000)
	far.weir("serve", "pub").await("msg=serving")
	s.script("manage.js", far.uri, s.node.await(`address=(ws:\S+)\s`)).ends(0, "all is as NFD has it")
}
