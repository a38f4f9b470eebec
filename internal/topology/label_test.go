package topology

import "testing"

// OC-n carries n × 51.84 Mb/s, and STM-n three times that.
func TestLabels(t *testing.T) {
	for label, want := range map[string]string{
		"OC-192": "9.95328 Gb/s", "POS oc48c": "2.48832 Gb/s", "OC192/STM64": "9.95328 Gb/s", "STM-4x2": "1.24416 Gb/s",
		"10GE": "10 Gb/s", "100 GbE": "100 Gb/s", "GigE": "1 Gb/s", "8*GbE": "8 Gb/s", "400G": "400 Gb/s", "2x10Gb/s": "20 Gb/s",
		"45 Mbps DS-3": "45 Mb/s", "E1": "2.048 Mb/s", "ANS CO+RE T1": "1.544 Mb/s", "9600 bit/s": "9.6 kb/s", "ring 2.5 Gbit/s": "2.5 Gb/s",
		`10Mbps\n5ms`: "10 Mb/s, 5 ms", "0.5 ms": "0.5 ms",

		"1-20Gbps": "", "< 10 Gbps": "", "OC3 and below/STM1": "", "4x1 Gbps + 2x STM-1": "", "N*10Gbit/s": "", "10 GB/s": "", "2,5 Gbps": "",
		"10Gbps, 100Mbps": "", "TAT-14": "", "5G": "", "RTT 10 ms": "", "5-10 ms": "", "Ethernet": "", "GEANT": "", "7": "", "0GE": "",
	} {
		if got := parseLabel(attribute{"LinkLabel", label}).String(); got != want {
			t.Errorf("%q gives %q, want %q", label, got, want)
		}
	}
	if got := parseLabel(attribute{"label", "E1"}); got != (Values{}) {
		t.Errorf("an edge called E1 has %v", got)
	}
}

func TestNamesOfValues(t *testing.T) {
	for name, want := range map[string]measure{
		"capacity(kbps)": {capacity, "kbps"}, "linkDelayMs": {delay, "Ms"}, "Bandwidth in Gb/s": {capacity, "Gb/s"}, "latency-us": {delay, "us"},
		"speed [Mbit/s]": {capacity, "Mbit/s"}, "link_capacity": {capacity, ""}, "Packet loss (%)": {loss, "%"}, "loss%": {loss, "%"}, "lossRate": {loss, ""},
		"speed": {quantities, ""}, "lat": {quantities, ""}, "loss (dB)": {quantities, ""}, "traffic_mbps": {quantities, ""}, "delayed": {quantities, ""},
	} {
		if got := measureOf(name); got != want {
			t.Errorf("%q is %v, want %v", name, got, want)
		}
	}
}
