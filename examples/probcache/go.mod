module example.com/probcache

go 1.26.0

require github.com/weir-ndn/weir v0.0.0

replace github.com/weir-ndn/weir => ../..
