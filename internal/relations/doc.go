// Package relations holds only tests. Each runs a random scenario and a changed copy, from their text, and checks what
// must hold between the two results, so none needs a reference. To search deeper than they do by default:
//
//	go test ./internal/relations -rapid.checks 100 -rapid.seed 7
package relations
