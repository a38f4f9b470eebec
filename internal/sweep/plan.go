package sweep

import "github.com/weir-ndn/weir/internal/scenario"

// Plan lists a scenario's runs by point, then scheme, then seed.
func Plan(s *scenario.Scenario) []Job {
	var jobs []Job
	for _, p := range s.Points {
		point := PointOf(s, p)
		for _, scheme := range p.Schemes {
			for _, seed := range s.Seeds {
				jobs = append(jobs, Job{Point: point, Config: p.Config, Resolved: p.Resolved, Scheme: scheme, Seed: seed})
			}
		}
	}
	return jobs
}

// PointOf is where one of a scenario's points lies in its sweep.
func PointOf(s *scenario.Scenario, p scenario.Point) (point Point) {
	for i, key := range s.Keys {
		point = append(point, Setting{Key: key, Value: p.Values[i], Label: p.Labels[i]})
	}
	return point
}
