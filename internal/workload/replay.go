package workload

// replay turns a recording's rows into the requests of one run.
type replay struct {
	trace *trace
	rows  *spoolReader
	read  int64
}

func (r *replay) fill(requests []Request) ([]Request, error) {
	t := r.trace
	var batch [batchSize]row
	rows := batch[:min(batchSize, t.requests-r.read)]
	if err := r.rows.read(rows); err != nil {
		return nil, err
	}
	for _, row := range rows {
		node := t.nodes[row.who%int64(len(t.nodes))]
		requests = append(requests, Request{At: t.at(r.read, row.at), Node: node, Object: t.id(row.object), Class: int32(t.class.index)})
		r.read++
	}
	return requests, nil
}
