package workload

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

func surveyOf(t *testing.T, content string) *Survey {
	t.Helper()
	s, err := SurveyTrace(write(t, content), tracefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSurvey(t *testing.T) {
	for content, want := range map[string]string{
		"ts,client,url,size\n5,x,a,0\n7,y,a,1\n6,x,b,98\n9,x,a,1": `{"format":"csv","columns":{"node":"client","object":"url","size":"size","time":"ts"},` +
			`"span_s":4,"requests":4,"clients":2,"distinct_objects":2,"objects_without_size":0,"distinct_bytes":99,"requested_bytes":101,` +
			`"best_hit_ratio":0.5,"best_byte_hit_ratio":` + fmt.Sprint(2.0/101) + `}`,
		strings.Repeat("a\n", 60) + strings.Repeat("c\n", 20) + strings.Repeat("b\n", 30) + strings.Repeat("d\ne\n", 5) + "f\ng\nh\ni\nj\n": `{"format":"id-per-line",` +
			`"columns":{"object":"1"},"requests":125,"distinct_objects":10,"objects_without_size":10,"best_hit_ratio":0.92,"zipf":1,"zipf_objects":3}`,
	} {
		if got, _ := json.Marshal(surveyOf(t, content)); string(got) != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// Most objects are asked for once or never, which would bend a fit to all of them.
func TestFitFindsTheLaw(t *testing.T) {
	const objects, requests = 50_000, 100_000
	for _, s := range []float64{0.6, 0.8, 1, 1.4} {
		upTo := zipfByHand(objects, s, 0)
		for k := 1; k < objects; k++ {
			upTo[k] += upTo[k-1]
		}
		var content strings.Builder
		random := rand.New(rand.NewPCG(1, 2))
		for range requests {
			rank, _ := slices.BinarySearch(upTo, random.Float64())
			fmt.Fprintln(&content, rank)
		}
		if got := *surveyOf(t, content.String()).Zipf; math.Abs(got-s) > 0.03 {
			t.Errorf("got %g, want %g", got, s)
		} else {
			t.Log(got, s)
		}
	}
}
