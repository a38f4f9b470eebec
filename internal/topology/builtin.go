package topology

import (
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// builtin is a network of the papers. In links, A:B,C joins A to B and to C, and every name gets the prefix.
// The order counts: it fixes the order of nodes and faces, and so how ties fall.
type builtin struct {
	name, doc, prefix, links string
	// places has the longitude and latitude of each node, if they are known.
	places map[string][2]float64
}

// Abilene's cities, to a tenth of a degree.
var (
	atlanta, chicago, denver       = [2]float64{-84.4, 33.7}, [2]float64{-87.6, 41.9}, [2]float64{-105, 39.7}
	houston, indianapolis, kansas  = [2]float64{-95.4, 29.8}, [2]float64{-86.2, 39.8}, [2]float64{-94.6, 39.1}
	losAngeles, newYork, saltLake  = [2]float64{-118.2, 34.1}, [2]float64{-74, 40.7}, [2]float64{-111.9, 40.8}
	seattle, sunnyvale, washington = [2]float64{-122.3, 47.6}, [2]float64{-122, 37.4}, [2]float64{-77, 38.9}
)

// abilene11Places follows from the links: no other numbering of the cities gives them.
var abilene11Places = map[string][2]float64{
	"0": seattle, "1": denver, "2": kansas, "3": indianapolis, "4": chicago, "5": newYork,
	"6": washington, "7": atlanta, "8": houston, "9": losAngeles, "10": sunnyvale,
}

// The links of abilene11 and geant34 are as in github.com/fvmutlu/multi-tier, and the others as in
// github.com/neu-spiral/UtilityMaximizationProbCaching. Both are under the MIT licence.
var builtins = []builtin{
	{
		name: "abilene9", doc: "Abilene, the US research backbone: 9 nodes named by city, 13 links",
		links: `NEWY:WASH,CHIC CHIC:WASH ATLA:WASH,CHIC,HOUS KANS:CHIC,HOUS,SALT LOSA:HOUS,SALT,SEAT SALT:SEAT`,
		places: map[string][2]float64{
			"NEWY": newYork, "WASH": washington, "CHIC": chicago, "ATLA": atlanta, "HOUS": houston,
			"KANS": kansas, "SALT": saltLake, "LOSA": losAngeles, "SEAT": seattle,
		},
	},
	{
		name: "abilene11", doc: "Abilene as in the multi-tier paper: 11 nodes from 0, 14 links",
		links:  `0:1,10 1:2,10 2:3,8 3:4,7 4:5 5:6 6:7 7:8 8:9 9:10`,
		places: abilene11Places,
	},
	{
		name: "geant22", prefix: "node", doc: "GEANT, the European research backbone: 22 nodes, 33 links",
		links: `0:1,L 1:2,3,F 2:3 3:C,4 4:L,I,7 5:6,E 6:7 7:8 8:9 9:A,C A:B B:C C:D,F D:E E:F,G,L F:H G:H H:I I:J,K J:K K:L`,
	},
	{
		name: "geant34", doc: "GEANT as in the multi-tier paper: 34 nodes from 0, 46 links",
		links: `0:1,2 1:2,9 2:3,8,12 3:4,5 4:6,13 5:6 6:7 8:9,10 9:11,15 10:11 11:12,23 12:13,14 13:14 14:24,25 15:16,22
			16:17,22 17:18 18:19 19:20 20:21 21:22,23 23:24 24:26 25:28 26:27 27:28,29 28:33 29:30 30:31,33 31:32`,
	},
	{
		name: "dtelekom68", prefix: "Node", doc: "Deutsche Telekom: 68 nodes, 273 links",
		links: `67:52,04 66:05,04 65:62,04,26 64:04,23 63:45,51 62:23,28 61:05,04,23,45 60:03,04,05,17
			59:38,37,47,42,58,45,40,23,28,27,09 58:45,05,04,03,01 57:05,04,02 56:23,09,06,05,04,03,01
			55:40,09,08,06,05,03,01 54:42,06,05,04,03,01 53:51,45,23,09,05 52:09,05,04,03,01 51:48,45,27,23,05
			50:05,04,03,02,01 49:23,05,04,03,01 48:05,04,03,01 47:06,01 46:40,05 45:48,04,03,01 44:06,04,03,02,01
			43:26,10,06,05,04,01 42:40,05,04,03,01 41:31,05,04,03,01 40:23,09,08,04,03,01 39:19,17,06,01
			38:23,06,05,04,01 37:23 36:06,05,03,01 35:05,04,03,01 34:26,23,05,04,01 33:23,18,15,09,03
			32:06,05,04,03,02,01 31:04,03 30:06,05,04,03,01 29:26,06,05,04,03,01 28:06,05,04,03,01 27:05,03
			26:12,06,05,02 25:06,05,01 24:23,06,05,04,03,01 23:06,05 22:06,05 21:06,05,04,03,01 20:06,05,04,03,02,01
			19:17,06,05 18:04,03,01 17:01 16:05,04,03,01 15:11,09,06,05,04 14:04,03,01 13:06,04,03,02 12:05,04
			11:06,05,04,02,01 10:06,04,03,01 09:06,05,04,03,01 08:06,04,03 07:06,05,04,03,01 06:05,04,03,01
			05:04,03,02,01 04:03,02,01 03:02,01 02:01 00:01,02,03,04,05,06`,
	},
	{
		name: "service8", doc: "a chain of four routers with four consumers at its end: 8 nodes, 7 links",
		links: `CHAIN1:CHAIN2 CHAIN3:CHAIN2,CHAIN4 CHAIN4:CONSUMER1,CONSUMER2,CONSUMER3,CONSUMER4`,
	},
}

func (b builtin) read() *Map {
	m := newMap(text.File{Path: b.name})
	m.joinAll(b.links, b.prefix, 0)
	m.placeAll(b.places)
	return m
}

func (m *Map) placeAll(places map[string][2]float64) {
	for i, node := range m.Nodes {
		if at, ok := places[node.Name]; ok {
			m.Nodes[i].At = &Position{X: at[0], Y: at[1], OnEarth: true}
		}
	}
}

// joinAll adds links written as a builtin's are. A capacity of 0 leaves it to the scenario.
func (m *Map) joinAll(links, prefix string, capacity unit.BitRate) {
	for group := range strings.FieldsSeq(links) {
		from, neighbours, _ := strings.Cut(group, ":")
		for to := range strings.SplitSeq(neighbours, ",") {
			m.join(m.node(prefix+from), m.node(prefix+to), Strand{Values: Values{Capacity: capacity}})
		}
	}
}
