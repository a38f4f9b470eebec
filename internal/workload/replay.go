package workload

// replay turns a recording's rows into the requests of one run.
type replay struct {
	trace *trace
	rows  *spoolReader
	read  int64
	// spreader may be nil.
	spreader *spreader
}

func (t *trace) replay() *replay {
	r := &replay{trace: t, rows: t.rows.open()}
	if t.spread != nil {
		r.spreader = &spreader{ticks: *t.spread, stamps: t.stamps(t.requests)}
	}
	return r
}

func (r *replay) fill(requests []Request) ([]Request, error) {
	t := r.trace
	var batch [batchSize]row
	rows := batch[:min(batchSize, t.requests-r.read)]
	if err := r.rows.read(rows); err != nil {
		return nil, err
	}
	if r.spreader != nil {
		if err := r.spreader.spread(rows); err != nil {
			return nil, err
		}
	}
	for _, row := range rows {
		node := t.nodes[row.who%int64(len(t.nodes))]
		requests = append(requests, Request{At: t.at(r.read, row.at), Node: node, Object: t.id(row.object), Class: int32(t.class.index)})
		r.read++
	}
	return requests, nil
}
