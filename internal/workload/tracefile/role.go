package tracefile

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// role is what a column says of a request.
type role int

// The first four are in the order of a table without a header.
const (
	asTime role = iota
	asNode
	asObject
	asSize
	asDate
	asOp
	asStatus
	asCount
	asHost
	asQuery
)

// Roles are the keys of Options.Columns.
var Roles = [...]string{"time", "node", "object", "size", "date", "op", "status", "count", "host", "query"}

func (r role) String() string { return Roles[r] }

// spellings are what headers call each role, as keyOf writes them and the likeliest first. A sure name is taken on
// trust, and a likely one only if the column's first cells bear it out.
var spellings = [len(Roles)]struct {
	sure, likely []string
	bearOut      func(cells []string) bool
}{
	asTime: {
		strings.Fields("time timestamp ts datetime date"),
		strings.Fields(`timeiso8601 timelocal unixtime unixtimestamp epoch epochtime relativeunix optime eventtime arrivaltime arrival
			accesstime logtime starttime startutc edgestarttimestamp requesttimestamp requesttime reqtime createdat msec t day`),
		areTimes,
	},
	asNode: {
		strings.Fields("node client clientid"),
		strings.Fields(`nodeid nodename clientip cip clientaddr clientaddress clienthost remoteaddr remoteip remotehost
			srcip sourceip ip ipaddress consumer userid user`),
		func(cells []string) bool { return len(cells) > 0 },
	},
	asObject: {
		strings.Fields("object objectid objid url"),
		slices.Concat(strings.Fields(`cachekey objectkey objectname obj contentid contentname key hashedpathquery hashedhostpathquery requesturl`),
			pathNames, strings.Fields(`content itemid item fileid filename file videoid video movieid pageid page resource blockid block lbn lba`)),
		func([]string) bool { return true },
	},
	asSize: {
		strings.Fields("size bytes objectsize objsize"),
		strings.Fields(`contentsize filesize itemsize valuesize contentlength responsesize responsebytes bodybytessent bytessent
			scbytes sccontentlen edgeresponsebytes downstreamcontentsize iosize`),
		func(cells []string) bool {
			return mostly(cells, func(cell string) bool { return startsWithDigit(cell) || isNoSize(cell) })
		},
	},
	asDate: {nil, strings.Fields("date day logdate"), func(cells []string) bool { return len(cells) > 0 }},
	asOp: {
		nil,
		strings.Fields(`op operation optype opname opcode method httpmethod requestmethod csmethod clientrequestmethod verb
			command cmd iotype rw`),
		func(cells []string) bool { return slices.ContainsFunc(cells, isOperation) },
	},
	asStatus: {
		nil,
		strings.Fields("status statuscode scstatus httpstatus responsestatus responsecode edgeresponsestatus downstreamstatus response code"),
		func(cells []string) bool { return len(cells) > 0 && mostly(cells, httpStatus.MatchString) },
	},
	asCount: {
		strings.Fields("opcount repeatcount"),
		strings.Fields("count repeat repeats requestcount"),
		func(cells []string) bool { return len(cells) > 0 && mostly(cells, isNumber) && !areRunningCount(cells) },
	},
	asHost: {
		nil,
		strings.Fields("cshost httphost requesthost clientrequesthost vhost servername host"),
		func(cells []string) bool { return len(cells) > 0 },
	},
	asQuery: {nil, strings.Fields("csuriquery querystring query args"), func([]string) bool { return true }},
}

// vagueOpNames may as well head kinds of content, such as post and download, so each of their cells must be an operation.
var vagueOpNames = strings.Fields("requesttype packettype type action")

func areAllOperations(cells []string) bool {
	return all(cells, isOperation) && slices.ContainsFunc(cells, func(op string) bool { return isRead(op) || verbOf(op) == "write" })
}

// totalNames head a column that says how often an object was asked for.
var totalNames = strings.Fields("hits requests views accesses downloads frequency freq popularity probability prob")

// pathNames are of an object that is only part of a URL, so that a host and a query may belong to it.
var pathNames = strings.Fields("requesturi clientrequesturi csuri csuristem requestline request uri requestpath clientrequestpath urlpath path")

var (
	httpStatus  = regexp.MustCompile(`^[1-5][0-3]\d([.,]0)?$`)
	requestLine = regexp.MustCompile(`^[A-Z]+ (/\S*|\S+ HTTP/[\d.]+)$`)
)

// The operations of HTTP, of key-value stores, of disks and of NDN.
var (
	reads    = strings.Fields("get gets getq getk getkq mget hget gat gats read r rd fetch lookup load download interest")
	nonReads = strings.Fields("post put head delete patch options connect purge set add replace cas append prepend incr decr del write w wr store update insert upload data nack")
)

// verbOf is the first word of an operation such as GET_LEASE, getChunk or REST.GET.OBJECT, in small letters.
func verbOf(op string) string {
	op = strings.TrimPrefix(op, "REST.")
	for i := 1; i < len(op); i++ {
		if op[i] == '_' || op[i] == '.' || unicode.IsLower(rune(op[i-1])) && unicode.IsUpper(rune(op[i])) {
			return strings.ToLower(op[:i])
		}
	}
	return strings.ToLower(op)
}

func isRead(op string) bool { return op == opRead || slices.Contains(reads, verbOf(op)) }

func isOperation(cell string) bool { return isRead(cell) || slices.Contains(nonReads, verbOf(cell)) }

func isAddress(cell string) bool {
	_, err := netip.ParseAddr(cell)
	_, errWithPort := netip.ParseAddrPort(cell)
	return err == nil || errWithPort == nil
}

func startsWithDigit(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' }

// areTimes tells when things happened from how long they took.
func areTimes(cells []string) bool {
	if mostly(cells, isNumber) {
		return len(cells) > 0 && !areShuffled(cells)
	}
	return slices.ContainsFunc(cells[:min(len(cells), 3)], func(cell string) bool { return isTimeOfDay(cell) || isDate(cell) })
}

// areRunningCount is true of numbers that rise and never repeat. A server may log a few of them out of turn.
func areRunningCount(cells []string) bool {
	if len(cells) < 4 || !all(cells, isNumber) || haveRepeats(cells) {
		return false
	}
	rise := valueOf(cells[len(cells)-1]) - valueOf(cells[0])
	return slices.IsSortedFunc(cells, compareNumbers) || len(cells) > 8 && rise > float64(len(cells)/2) && !areShuffled(cells)
}

func haveRepeats(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells)
}

// areStamps is true of dates with a time of day, and of Unix times.
func areStamps(cells []string) bool {
	return len(cells) > 0 && (valueOf(cells[0]) >= firstUnixTime || strings.Contains(cells[0], ":") && isDate(cells[0]))
}

// areShuffled is true of numbers that often rise and often fall, and go nowhere on the whole.
func areShuffled(cells []string) bool {
	against := func(step int) int {
		var rises, falls int
		for i := step; i < len(cells); i++ {
			if change := valueOf(cells[i]) - valueOf(cells[i-step]); change > 0 {
				rises++
			} else if change < 0 {
				falls++
			}
		}
		return min(rises, falls)
	}
	return against(1) >= max(2, len(cells)/4) && against(len(cells)/2) > len(cells)/20
}

func all(cells []string, is func(string) bool) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !is(cell) })
}

// mostly is true if at least half pass.
func mostly(cells []string, is func(string) bool) bool {
	return 2*len(slices.DeleteFunc(slices.Clone(cells), is)) <= len(cells)
}
