// Package test tries the built program as a whole: it kills it, fills its
// disk, shares its workspace, and gives it an old workspace and input past its limits.
package test
