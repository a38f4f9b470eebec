package figure

// clip returns the parts of a line that lie in a box.
func clip(line []xy, low, high xy) (parts [][]xy) {
	joined := false
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		enterX, leaveX := crossing(a.x, b.x, low.x, high.x)
		enterY, leaveY := crossing(a.y, b.y, low.y, high.y)
		enter, leave := max(enterX, enterY, 0), min(leaveX, leaveY, 1)
		if enter > leave {
			joined = false
			continue
		}
		if !joined {
			parts = append(parts, []xy{a.towards(b, enter)})
		}
		parts[len(parts)-1], joined = append(parts[len(parts)-1], a.towards(b, leave)), leave == 1
	}
	return parts
}

// crossing gives the shares of the way from a to b at which it enters and leaves an interval.
func crossing(a, b, low, high float64) (enter, leave float64) {
	switch {
	case a != b:
		s, t := (low-a)/(b-a), (high-a)/(b-a)
		return min(s, t), max(s, t)
	case low <= a && a <= high:
		return 0, 1
	}
	return 1, 0
}

func (a xy) towards(b xy, share float64) xy { return xy{a.x + share*(b.x-a.x), a.y + share*(b.y-a.y)} }
