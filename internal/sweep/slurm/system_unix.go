//go:build unix

package slurm

import (
	"os/exec"
	"syscall"
)

// shield keeps the terminal's Ctrl-C from a command, so that weir alone decides what stops.
func shield(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func belongsTo(user int, path string) bool {
	var info syscall.Stat_t
	return syscall.Lstat(path, &info) == nil && int(info.Uid) == user
}
